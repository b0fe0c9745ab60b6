"""Every limit on input and work. docs/deployment.md lists them for operators."""

MODEL_CHARACTERS = 200_000
EQUATION_CHARACTERS = 50_000  # of pasted equations
COMPARTMENTS = 200
PARAMETERS = 500
DEFINITIONS = 500
FLOWS = 1_500
EXPRESSION_CHARACTERS = 4_000
EXPRESSION_NESTING = 40
EXPRESSION_HEIGHT = 250  # a sum of n terms is a tree of height n
OPERATIONS = 150_000  # in the rates and their derivatives together
FORMULA_SECONDS = 2.0

DAYS = 36_500
ROWS = 1_000_000
RATE_EVALUATIONS = 400_000  # in one run; fewer for a large model, see Equations.budget
LANDMARKS = 20_000  # kinks, pulses and quarter turns of the rates that use t, between two switches
CHANCE_STEPS = 8_000
POPULATION = 1e12  # a run past this, and past 1,000 times its start, has diverged
INTERVENTIONS = 200
SWITCHES = 200  # of triggered interventions, in one run

KEPT_MODELS = 10  # own models in one browser; assets/own-models.js has the same number
POLICIES = 8  # "No action" among them
COST = 1e15
PLAN_KNOBS = 12  # that one search for the best plan varies
STATE_BYTES = 5_000_000  # of a workspace as JSON, which is what a link unpacks to
LINK_CHARACTERS = 2_000_000  # Chromium opens no longer address
STORED_BYTES = 8_000_000  # a scenario file, whose TOML takes more room than JSON
SWEEP_CELLS = 250_000
DATA_BYTES = 50_000_000
DATA_CELLS = 5_000_000  # in the rectangles that a workbook's sheets span, or in the tables of a JSON file
DATA_SERIES = 8
OBSERVATIONS = 5_000  # in one series kept with a scenario
PROJECTED_VALUES = 400  # of one series
DRAWS = 256  # kept with a fit
REQUEST_BYTES = 18_000_000  # a workspace, a scenario file as base64, and the results of jobs
REQUEST_SECONDS = 20.0
UPLOAD_SECONDS = 90.0
KEPT_ANSWER_BYTES = 48_000_000  # in each web process
JOB_SECONDS = 180.0
JOB_WAIT_SECONDS = 60.0  # for a free Celery worker
JOBS_PER_MACHINE = 4
QUEUED_JOBS = 16  # running or waiting on Celery, over all replicas

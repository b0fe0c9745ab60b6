"""The observations to come: the fit's draws, run on past the data, with the noise that the data had."""

import datetime
from collections.abc import Callable, Sequence

import numpy as np

from .. import limits
from ..analysis.sensitivity.uncertainty import QUANTILES
from ..errors import InputError, Record, quoted
from ..scenario.batch import Batch
from ..scenario.observed import MONTHS_COVERED, Observed
from ..scenario.scenario import Scenario, calendar_of
from ..solver.batches import measure_all
from .losses import Noise
from .matching import by_increases, on_model_clock
from .problem import ROUGH
from .result import Curve, Fit
from .targets import Target, Window, target_of

USUAL_DAYS = 28
_FEWEST_AHEAD = 4  # values, by default
_REPEATS = 24  # of the noise, for each draw
_FEWEST_RUNS = 48  # where they cannot be stacked


class Fan(Record):
    """Future values of one series. The quantiles are those of `QUANTILES`, each with a value for each day."""

    name: str
    days: list[float]
    quantiles: list[list[float]]
    end: float
    """Of the time that they cover."""
    total: list[float] | None
    """For new counts, the quantiles of their sum."""
    running: list[list[float]] | None
    """For a cumulative count, whose `quantiles` are of its increases, those of the count itself."""
    observed: list[float] | None = None
    """In a test, what came."""

    def inside(self, band: int = 0) -> list[bool]:
        """Of the observed values, those within the 90% band, or for 1, the 50% band."""
        bounds = zip(self.quantiles[band], self.observed or [], self.quantiles[-1 - band], strict=True)
        return [low <= value <= high for low, value, high in bounds]


def far(scenario: Scenario) -> Scenario:
    """With a horizon that no data pass. It is only for placing values in time, and may not be valid to run."""
    return scenario.model_copy(update={"days": float(limits.DAYS)})


def fitted_targets(fit: Fit, data: Sequence[Observed]) -> list[tuple[Curve, Target]]:
    """Each series of the fit, with all its values from day 0 on."""
    items = {item.name: by_increases(fit.scenario, item) if fit.automatic else item for item in data}
    pairs = [(it, target_of(far(fit.scenario), items[it.name])) for it in fit.curves if it.name in items]
    return [(curve, target) for curve, target in pairs if _used(fit, target).any()]


def _used(fit: Fit, target: Target) -> np.ndarray:
    return (target.covers[1] if target.covers else target.days) <= fit.last_data + 1e-9


def usual_length(scenario: Scenario, targets: Sequence[Target]) -> float:
    """Four weeks, or four values if those take longer."""
    steps = [np.median(np.diff(target.days)) for target in targets if len(target.days) > 1]
    weeks = USUAL_DAYS / scenario.model.time_unit.days
    return float(f"{max([weeks, *(_FEWEST_AHEAD * step for step in steps)]):.3g}")


def _next_days(item: Observed, last: int, count: int) -> np.ndarray:
    """On the series' own clock, after its value number `last`, at the pace at which it has been coming."""
    steps = np.diff(item.days[max(last - 8, 0) : last + 1])
    step = float(np.quantile(steps, 0.5, method="lower")) if len(steps) else 1.0
    months = MONTHS_COVERED.get(item.counts, 1 if 28 <= step <= 31 else 0)
    if not months or not item.first_date:
        step = {"daily": 1.0, "weekly": 7.0, "week-ending": 7.0}.get(item.counts, step)
        return item.days[last] + step * np.arange(1, count + 1)
    date = item.first_date + datetime.timedelta(item.days[last])
    firsts = (np.datetime64(date, "M") + months * np.arange(1, count + 1)).astype("datetime64[D]")
    return (firsts - np.datetime64(item.first_date)).astype(float) + min(date.day, 28) - 1


def _future(fit: Fit, target: Target, ahead: float) -> Target:
    scenario = fit.scenario
    item = target.observed
    last_day = target.days[_used(fit, target)][-1]
    last = int(np.searchsorted(on_model_clock(scenario, item, np.array(item.days)), last_day))
    own = _next_days(item, last, limits.PROJECTED_VALUES + 1)
    step = on_model_clock(scenario, item, own[:1])[0] - last_day
    # Months differ in length, so four of them may be a little more than four times the usual one.
    count = max(1, int((on_model_clock(scenario, item, own) <= last_day + ahead + step / 20).sum()))
    if count > limits.PROJECTED_VALUES:
        raise InputError(f"at most {limits.PROJECTED_VALUES} values of {quoted(item.name)} can be projected")
    days = (item.days[last], *own[:count].tolist())
    coming = target_of(far(scenario), item.model_copy(update={"days": days, "values": (0.0,) * len(days)}))
    coming = coming.only(coming.days > last_day)
    if len(coming.days) < count:
        raise InputError(f"a projection cannot pass {scenario.model.time_unit.count(limits.DAYS)}")
    return coming


def _fan(scenario: Scenario, fit: Fit, curve: Curve, past: Target, future: Target) -> Fan:
    assert fit.draws and curve.scatter
    scatter = curve.scatter
    count = _FEWEST_RUNS if any(change.trigger for change in scenario.interventions) else fit.draws.count
    parameters = {parameter: values[:count] for parameter, values in fit.draws.under(scenario).items()}
    batch = Batch(scenario.replace(days=future.end), parameters)
    means = measure_all(batch, future.predicted, len(future.days), relative=ROUGH)
    if np.isnan(means).any():
        raise InputError(f"some runs of the fit stop early, so {quoted(curve.name)} cannot be projected that far")
    random = np.random.default_rng(1)
    means = np.tile(means * np.array(scatter.scales)[:count, None], (_REPEATS, 1))
    sizes = np.tile(np.array(scatter.sizes)[:count, None], (_REPEATS, 1))
    last_day = past.days[_used(fit, past)][-1]
    if drift := scatter.drift:
        strayed = drift.offset + drift.pace * random.normal(size=sizes.shape) * (future.days - last_day)
        means = means * np.exp(np.clip(strayed, -20, 20))
    values = Noise(fit.loss, 1.0, scatter.unit).sample(means, sizes, random)
    if past.values.min() >= 0:
        values = np.maximum(values, 0)
    item = past.observed
    running = None
    if item.counts == "cumulative":
        so_far = np.interp(last_day, on_model_clock(scenario, item, np.array(item.days)), item.values)
        running = _quantiles(so_far + values.cumsum(axis=1))
    total = _quantiles(values.sum(axis=1)) if future.covers else None
    days = future.days.tolist()
    return Fan(name=curve.name, days=days, quantiles=_quantiles(values), end=future.end, total=total, running=running)


def _quantiles(values: np.ndarray) -> list:
    return np.quantile(values, QUANTILES, axis=0).tolist()


def project(scenario: Scenario, fit: Fit, data: Sequence[Observed], ahead: float) -> list[Fan]:
    """`scenario` is the fitted one, or an option over its assumptions."""
    return [_fan(scenario, fit, curve, past, _future(fit, past, ahead)) for curve, past in fitted_targets(fit, data)]


class Trial(Record):
    """A fit without the last values, and what it would have said of them."""

    fit: Fit
    fans: list[Fan]


def trial_on_last(
    scenario: Scenario, data: Sequence[Observed], window: Window, ahead: float, fit_within: Callable[[Window], Fit]
) -> Trial:
    targets = [target for item in data if len((target := target_of(scenario, item, *window)).days)]
    if not targets:
        raise InputError("no observed value lies within the run and the window")
    last = max(target.days[-1] for target in targets)
    try:
        fit = fit_within((window[0], last - ahead * (1 - 1e-3)))
    except InputError as error:
        raise InputError(f"without the last {scenario.model.time_unit.count(ahead)}, {error}") from None
    calendar = calendar_of(scenario)
    moved = calendar.time_of(fit.scenario.start_date) if calendar and fit.scenario.start_date else 0.0
    fans = []
    for curve, past in fitted_targets(fit, data):
        future = past.only(~_used(fit, past) & (past.days <= last - moved + 1e-9))
        if len(future.days):
            fan = _fan(fit.scenario, fit, curve, past, future)
            fans.append(fan.model_copy(update={"observed": future.values.tolist()}))
    return Trial(fit=fit.without_lists(), fans=fans)

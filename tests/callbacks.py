"""Dash's callbacks over HTTP, as a browser calls them. For tests and benchmarks that need no browser."""

import json


class Callbacks:
    def __init__(self, dependencies):
        self.dependencies = [it for it in dependencies if not it["clientside_function"]]

    def body(self, trigger, **values):
        """For the callback whose first input has this id, and whose other ids are plain. `open_folds` is open-folds."""
        values = {name.replace("_", "-"): value for name, value in values.items()}
        wanted = values.pop("output", "")
        found = next(it for it in self.dependencies if it["inputs"][0]["id"] == trigger and wanted in it["output"])
        outputs = [
            dict(zip(("id", "property"), it.split("."), strict=False)) for it in found["output"].strip(".").split("...")
        ]
        if found.get("no_output"):
            outputs = []
        return {
            "output": found["output"],
            "outputs": outputs[0] if len(outputs) == 1 else outputs,
            "inputs": [it | {"value": values.get(it["id"])} for it in found["inputs"]],
            "state": [it | {"value": values.get(it["id"])} for it in found["state"]],
            "changedPropIds": [f"{trigger}.{found['inputs'][0]['property']}"],
        }


def whole_page(call, **stores):
    """Both answers of the page, as one. `call` takes the id of a callback's first input, and stores by name."""
    answers = [call("workspace", **stores)]
    first = answers[0]["response"]
    if "unfinished" in first:
        later = {"unfinished": first["unfinished"]["data"], "shown": first["shown"]["data"]}
        answers.append(call("unfinished", **stores | later))
    assert [answer.get("sideUpdate") for answer in answers if "sideUpdate" in answer] == []
    return first | answers[-1]["response"]


def text_of(tree):
    """All that some components say."""
    if isinstance(tree, dict):
        return text_of(tree.get("props", tree).get("children"))
    if isinstance(tree, list):
        return " ".join(map(text_of, tree))
    return "" if tree is None else str(tree)


def components_of(tree):
    if isinstance(tree, list):
        for item in tree:
            yield from components_of(item)
    elif isinstance(tree, dict) and "props" in tree:
        yield tree
        yield from components_of(tree["props"].get("children"))


def key_of(id):
    return json.dumps(id, sort_keys=True)

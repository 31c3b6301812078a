"""The names that programs rely on: routes and their fields, commands and their flags, and Python's.

Each thing has `names`, which may only grow, `required` ones, which may only shrink, and an `order` of
arguments, which may only grow at its end.
"""

import dataclasses
import inspect
from importlib import import_module

import click

from server.cli import main
from tests.support.client import schema

PUBLIC_MODULES = ["fieldops.errors", "sampling.methods", "weighting.methods"]


def surface():
    things = dict([*_routes(schema()), *_commands(main, "fieldops"), *_python()])
    return {name: {key: each for key, each in thing.items() if each} for name, thing in things.items()}


def breaks(released, now):
    for name, old in released.items():
        if (new := now.get(name)) is None:
            yield f"{name} is gone"
            continue
        yield from (
            f"{name} lost {each}" for each in old.get("names", []) if each not in new.get("names", [])
        )
        for each in new.get("required", []):
            if each not in old.get("required", []):
                yield f"{name} now requires {each}"
        if new.get("order", [])[: len(old.get("order", []))] != old.get("order", []):
            yield f"{name} takes its arguments in another order"


def _routes(document):
    shapes, sent = document["components"]["schemas"], []
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            names, required = [operation["operationId"]], []
            for each in operation.get("parameters", []):
                place = f"{each['in']} {each['name']}"
                names += [place, *_names(each["schema"], place)]
                required += [place] if each.get("required") else []
            for body in operation.get("requestBody", {}).get("content", {}).values():
                names += _names(body["schema"], "body")
                required += [f"body.{name}" for name in body["schema"].get("required", [])]
                sent += _shapes_in(body)
            for status, answer in operation["responses"].items():
                for kind, body in answer.get("content", {"no content": {}}).items() if status < "400" else ():
                    names += [f"{status} {kind}", *_names(body.get("schema", {}), status)]
            yield f"{method.upper()} {path}", {"names": sorted(set(names)), "required": sorted(set(required))}
    for name in sent:  # which grows, until it has every shape that a request can hold
        sent += set(_shapes_in(shapes[name])) - set(sent)
    for name, shape in shapes.items():
        required = shape.get("required", []) if name in sent else []
        yield f"shape {name}", {"names": sorted(set(_names(shape, ""))), "required": required}


def _names(shape, place):
    """A shape's fields, its fixed values, and the shapes that it refers to."""
    if not isinstance(shape, dict):
        return
    if "$ref" in shape:
        yield f"{place}: {shape['$ref'].rpartition('/')[2]}"
    yield from (
        f"{place}={value}" for value in shape.get("enum", [shape["const"]] if "const" in shape else [])
    )
    for name, inner in shape.get("properties", {}).items():
        yield f"{place}.{name}"
        yield from _names(inner, f"{place}.{name}")
    branches = [each for key in ("anyOf", "oneOf", "allOf") for each in shape.get(key, [])]
    values = [shape.get("additionalProperties"), *shape.get("patternProperties", {}).values()]
    for inner in [*branches, *values, shape.get("items")]:
        yield from _names(inner, place)


def _shapes_in(value):
    if isinstance(value, dict) and isinstance(value.get("$ref"), str):
        yield value["$ref"].rpartition("/")[2]
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _shapes_in(each)


def _commands(command, line):
    names = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"]
    names += [
        f"{each.opts[0]}={value}" for each in command.params for value in getattr(each.type, "choices", ())
    ]
    yield (
        line,
        {
            "names": names,
            "required": [each.opts[0] for each in command.params if each.required],
            "order": [each.name for each in command.params if isinstance(each, click.Argument)],
        },
    )
    for name, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{line} {name}")


def _python():
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", _signature(getattr(module, name))


def _signature(thing):
    if dataclasses.is_dataclass(thing):  # a result, which programs read and do not make
        return {"names": [field.name for field in dataclasses.fields(thing)]}
    named = [
        each
        for each in inspect.signature(thing).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    return {
        "names": [each.name for each in named],
        "required": [each.name for each in named if each.default is each.empty],
        "order": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
    }

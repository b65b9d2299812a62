"""What a user can see of GAEA, as plain data. Recording and testing look in the same way."""

import contextlib
import csv
import hashlib
import importlib
import inspect
import io
import json
import re
import shlex
import sys
import zipfile
from pathlib import Path
from unittest.mock import patch

import openpyxl
import pyarrow.parquet

from data_pipelines.exports import plan_file
from gaea_cli.app import main
from gaea_core import Planner, Window

from . import internals

REQUIRED = "(required)"
COMMANDS_WITHOUT_JSON = {"matrix", "reproduce", "sample"}


def gaea(*arguments):
    """Run the command in this process, and return the JSON that it prints, if any."""
    has_json = arguments[0] not in COMMANDS_WITHOUT_JSON
    words = ["gaea", *map(str, arguments), *(["--json"] if has_json else [])]
    out, err = io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", words),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stopped:
            if stopped.code:
                raise AssertionError(err.getvalue()) from None
    return json.loads(out.getvalue()) if has_json else {}


def public(name):
    """Find something like `gaea_core:Planner.ask`."""
    module, path = name.split(":")
    found = importlib.import_module(module)
    for part in path.split("."):
        found = getattr(found, part)
    return found


def plain(value):
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, Window | Path) else value


def parameters(function):
    """Return each one's default, and its position if it can be given by position."""
    found = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        found[each.name] = {
            "default": REQUIRED if each.default is each.empty else plain(each.default),
            "position": None if each.kind is each.KEYWORD_ONLY else position,
            "by_name": each.kind is not each.POSITIONAL_ONLY,
        }
    return found


def documented_attributes(kind):
    _, _, listed = inspect.getdoc(kind).partition("Attributes:\n")
    return re.findall(r"^    (\w+):", listed, re.MULTILINE)


def commands():
    """Return the flags of each command, and its arguments by number."""
    root = internals.root_command()
    found = {}
    for name, command in {"gaea": root, **root.commands}.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        found[name] = {
            flag: {
                "default": REQUIRED if each.required else plain(each.default),
                "takes_a_value": not getattr(each, "is_flag", False),
                "repeats": each.multiple,
            }
            for each in command.params
            for flag in ([f"argument {arguments.index(each)}"] if each in arguments else each.opts)
        }
    return found


def leaves(value, path=""):
    """Flatten JSON to paths like `/edits/0/name`, each with its value."""
    if isinstance(value, dict) and value:
        parts = value.items()
    elif isinstance(value, list):
        parts = [("length", len(value)), *enumerate(value)]
    else:
        return {} if value == {} else {path: value}
    return {p: leaf for key, part in parts for p, leaf in leaves(part, f"{path}/{key}").items()}


def keys(value, path=""):
    """Return every key at any depth, like `/edits[]/name`."""
    if isinstance(value, list):
        return {key for each in value for key in keys(each, f"{path}[]")}
    if isinstance(value, dict):
        own = {f"{path}/{key}": part for key, part in value.items()}
        return {*own, *(key for place, part in own.items() for key in keys(part, place))}
    return set()


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def table(content):
    """Read a CSV file, with its numbers as numbers. An id like 001 stays text."""
    number = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
    return [
        {column: float(text) if number.fullmatch(text) else text for column, text in row.items()}
        for row in rows(content)
    ]


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def columns(name, content):
    if name.endswith(".parquet"):
        return pyarrow.parquet.read_schema(io.BytesIO(content)).names
    return content.decode("utf-8-sig").splitlines()[0].split(",")


def outputs(command, out):
    """Run a command in which OUT is a folder, and return the shape of all that it gives."""
    out.mkdir()
    printed = gaea(*(word.replace("OUT", str(out)) for word in shlex.split(command)))
    files = {path.name: path.read_bytes() for path in sorted(out.iterdir()) if path.is_file()}
    documents = {
        name: json.loads(content)
        for name, content in files.items()
        # A manifest is no output: it is held by opening the stored cities.
        if name.endswith("json") and name != "manifest.json"
    }
    if command.startswith("build"):  # Likewise its tables.
        files = {name: content for name, content in files.items() if not name.endswith(".parquet")}
    if command.startswith("sample"):  # What the template's tables hold is no promise.
        files, documents = {"city.toml": files["city.toml"]}, {}
    return {
        "files": [*files],
        "keys": {
            name: sorted(keys(each)) for name, each in {"--json": printed, **documents}.items()
        },
        "columns": {
            name: columns(name, content)
            for name, content in files.items()
            if name.endswith((".csv", ".parquet"))
        },
    }


def matrix(flags, scratch):
    """Return the minutes of each pair that `gaea matrix` writes."""
    gaea("matrix", "city", *flags.split(), "--out", scratch / "matrix.csv")
    pairs = rows((scratch / "matrix.csv").read_bytes())
    return {f"{pair['from_id']} to {pair['to_id']}": float(pair["minutes"]) for pair in pairs}


def scorecard(plan):
    """Return everyone's figure, before and after, for each question of a plan's scorecard."""
    found = {}
    for score in plan.scorecard.scores:
        question = score.before.question
        found[f"{question.destinations} {question.measure}"] = {
            "before": score.before.everyone.mean,
            "after": score.after.everyone.mean,
        }
    return found


def named_plans_folder(cache, city):
    """Return where a release put the named plans of a city that is not kept.

    The rule is written out here, so that changing GAEA's own cannot lose those plans unnoticed.
    """
    digest = hashlib.sha256(f"{city.name} {city.folder}".encode()).hexdigest()
    return cache / "kept" / "named_plans" / digest[:24]


def figures(access):
    return {
        "groups": {
            each.name: [each.population, each.mean_min, each.share_beyond_threshold]
            for each in (access.everyone, *access.groups)
        },
        "gini": access.gini,
        "minutes": access.minutes.tolist(),
    }


def areas(city, plan):
    """Return the residents and minutes of each district and ward."""
    book = openpyxl.load_workbook(io.BytesIO(plan_file(city, plan, "plan.xlsx")))
    wanted = ("residents", "minutes_before", "minutes_after")
    found = {}
    for title in ("Quarters", "Wards"):
        header, *body = book[title].values
        found |= {row[0]: [row[header.index(column)] for column in wanted] for row in body}
    return found


def draft(city, cache, name):
    """Return the edits of a draft, and what those of each list do together."""
    planner = Planner(city)
    question = planner.ask()
    return {
        state: {
            "edits": [[each.name, each.kind, each.buses, each.cost_usd] for each in edits],
            "after": figures(planner.evaluate(question, edits).after),
        }
        for state, edits in internals.read_draft(city, cache, question, name).items()
        if edits
    }


def address(page):
    """Return the parameters that the page has put in its address."""
    return {
        name: value[-1] if isinstance(value, list) else value
        for name, value in page.query_params.items()
    }

"""The OpenAPI document against the real routes, and the reference page against the document."""

import importlib.util
import re

import jsonschema
from harness import ROOT
from models import Gltf

METHODS = ("put", "post", "patch", "get", "delete")  # in an order in which each finds what it needs


def validate(document, schema, value):
    jsonschema.Draft202012Validator({**schema, "components": document["components"]}).validate(value)


def test_every_operation_answers_its_example_as_described(start_daemon):
    daemon = start_daemon()
    document = daemon.get("openapi.json")
    routes = {path: item for path, item in document["paths"].items() if path.startswith("/api/v1/")}
    assert len(routes) > 30
    for path, item in routes.items():
        for method in (each for each in METHODS if each in item):
            operation = item[method]
            names = [parameter["example"] for parameter in operation["parameters"] if parameter.get("in") == "path"]
            url, body = re.sub("{.*}", "".join(names), path), None
            for media, content in operation.get("requestBody", {}).get("content", {}).items():
                body = content["example"] if media == "application/json" else Gltf().binary()
                validate(document, content.get("schema", {}), body)
            if path.endswith(("/step", "/still", "/pick")):
                daemon.patch("state", {"scene": "empty", "clock": {"paused": True}, "render": {"quality": "low"}})
            reply = daemon.request(method.upper(), url, body).ok()
            described = operation["responses"][str(reply.status)]
            assert all(header in reply.headers for header in described["headers"]), (method, path)
            if "content" in described:
                content = described["content"][reply.headers["Content-Type"]]
                if "schema" in content:
                    validate(document, content["schema"], reply.json)
        allowed = set(daemon.request("OPTIONS", url).headers["Allow"].lower().split(", "))
        assert allowed - {"head", "options"} == item.keys(), path
    validate(document, {"$ref": "#/components/schemas/problem"}, daemon.request("PATCH", "sky", {"a": 1}).json)


def test_every_field_has_help_a_range_and_a_default_that_fits(daemon):
    document = daemon.get("openapi.json")
    fields = {f"{table}.{name}": field for table, schema in document["components"]["schemas"].items()
              for name, field in schema.get("properties", {}).items() if "x-kind" in field}
    assert fields["weather.wind_speed"].items() >= {"minimum": 0, "maximum": 60, "x-unit": "m/s"}.items()
    for name, field in fields.items():
        assert field["description"].endswith("."), name
        assert name == "state.format" or field.get("minimum", 0) < field.get("maximum", 1), name
        if "default" in field:
            validate(document, field, field["default"])


def test_the_field_reference_is_up_to_date(daemon):
    spec = importlib.util.spec_from_file_location("fields", ROOT / "tools/fields.py")
    tool = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(tool)
    assert (ROOT / "docs/fields.md").read_text() == tool.page(daemon.get("openapi.json")), "run tools/fields.py"

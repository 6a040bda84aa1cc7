"""A key that takes several forms, of which the value itself picks one."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import numpy as np
import pandas as pd
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from heatshift.scenario.base import MARKS, Model


class OneOf:
    """Marks a union whose member is picked by the value's form, so that errors speak of that member alone.

    Members may be a number, a text or literal, a tuple, a dict, models with a literal `model` key, and models that
    have one of the keys `file`, `series` and `value`. A member that is itself marked `OneOf` adds its members.
    """

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        members = {_tag_of_type(member): member for member in _members(source)}
        forms = [_FORMS.get(tag, f"{{model: {tag}}}") for tag in members if tag not in ("series", "function", "null")]

        def pick(value: Any) -> str:
            tag = _tag_of_value(value)
            if tag == "text" and tag not in members:
                return "number"
            return "file" if tag == "map" and tag not in members else tag

        message = f"This is not a form that the key takes.\nGive one of: {', '.join(forms)}."
        choices = {tag: handler.generate_schema(member) for tag, member in members.items()}
        return core_schema.tagged_union_schema(choices, pick, custom_error_type="one_of", custom_error_message=message)


_FORMS = {
    "number": "a number",
    "text": "a name",
    "list": "a list",
    "map": "named parts",
    "file": "{file: ...}",
    "value": "{value: ...}",
}


def _members(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    elif get_origin(annotation) is Annotated and OneOf in get_args(annotation):
        yield from _members(get_args(annotation)[0])
    else:
        yield annotation


def _tag_of_type(annotation: Any) -> str:
    if get_origin(annotation) is Annotated:
        return _tag_of_type(get_args(annotation)[0])
    if isinstance(annotation, type) and issubclass(annotation, Model):
        fields = annotation.model_fields
        if "model" in fields:
            return str(get_args(fields["model"].annotation)[0])
        return next((mark for mark in MARKS if mark in fields), "map")
    tags = {float: "number", int: "number", tuple: "list", list: "list", dict: "map", type(None): "null"}
    return tags.get(get_origin(annotation) or annotation, "text")


def _tag_of_value(value: Any) -> str:
    if isinstance(value, Model):
        return _tag_of_type(type(value))
    if isinstance(value, Mapping):
        return str(value["model"]) if "model" in value else next((mark for mark in MARKS if mark in value), "map")
    forms: list[tuple[Any, str]] = [
        (pd.Series | np.ndarray, "series"),
        (str | PurePath, "text"),
        (list | tuple, "list"),
        (type(None), "null"),
    ]
    return next((tag for form, tag in forms if isinstance(value, form)), "number")

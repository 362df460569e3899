"""Writes a grid's input boxes without a template each, of which a thousand cores would need twenty thousand."""

from html import escape
from typing import Any

from django.forms.renderers import DjangoTemplates
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

_PLAIN = {f"django/forms/widgets/{name}.html" for name in ("text", "hidden", "checkbox")}


class PlainInputs(DjangoTemplates):
    """The same HTML as Django's own templates give."""

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> Any:
        if template_name not in _PLAIN:
            return super().render(template_name, context, request)
        widget = context["widget"]
        shown = {"value": widget["value"]} if widget["value"] is not None else {}
        attributes = {"type": widget["type"], "name": widget["name"], **shown, **widget["attrs"]}
        written = (
            escape(name) if value is True else f'{escape(name)}="{conditional_escape(value)}"'
            for name, value in attributes.items()
            if value is not False
        )
        return SafeString(f"<input {' '.join(written)}>")


RENDERER = PlainInputs()

"""A bridge's advice and a result's warnings, cut for a first look."""

from django import template

from bridges.assessments.opinions import named
from bridges.reports import overview, remarks

register = template.Library()
register.filter(named)
register.filter("short_reason", overview.reason)
register.filter("by_kind", remarks.of_warnings)

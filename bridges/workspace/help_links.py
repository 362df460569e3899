"""Which section of the manual each page links to."""

from fnmatch import fnmatchcase

SECTIONS = {
    "admin:index": "docs/map.md#home-and-its-map",
    "bridges.workspace.views.home.*": "docs/map.md#home-and-its-map",
    "workspace-bridge": "docs/bridge.md#the-page",
    "workspace-coring": "docs/advice.md#which-bridges-to-core-first",
    "workspace-compare": "docs/scheduling.md#versions",
    "workspace-inspection-results": "docs/bridge.md#a-results-page",
    "workspace-learning*": "docs/methods/condition-forecast.md#learn-your-own-rates",
    "workspace-map*": "docs/map.md#the-background",
    "workspace-methods": "docs/advice.md#not-every-result-decides",
    "workspace-programme*": "docs/programme.md#from-a-budget-to-planned-works",
    "workspace-what-if*": "docs/works.md#what-if-we-repair",
    "exchange-export": "docs/files.md#exports",
    "exchange-import": "docs/files.md#the-format",
    "exchange-preview": "docs/files.md#what-the-reader-accepts",
    "exchange-job": "docs/files.md#importing-over-stored-records",
    "operations-*": "docs/scheduling.md#health",
    "api:docs": "docs/api.md#rest-api",
    "admin:api_token_*": "docs/api.md#tokens",
    "admin:assessments_assessment_add": "docs/scheduling.md#trying-other-parameters",
    "admin:assessments_assessment_adopt": "docs/scheduling.md#trying-other-parameters",
    "admin:assessments_assessment_*": "docs/bridge.md#a-results-page",
    "admin:assessments_plan_*": "docs/scheduling.md#method-settings",
    "admin:auth_*": "docs/roles.md#roles-and-signing-in",
    "admin:password_change*": "docs/roles.md#roles-and-signing-in",
    "admin:exchange_*": "docs/files.md#mappings",
    "admin:inventory_inspection_approve": "docs/inspections.md#approval",
    "admin:inventory_inspection_reopen": "docs/inspections.md#approval",
    "admin:inventory_treatment_*": "docs/works.md#the-catalogue",
    "admin:inventory_work*": "docs/works.md#recording-a-work",
    "admin:inventory_*": "docs/inspections.md#recording-an-inspection",
}
"""From a view's name, or a pattern of names, to a heading. The first that matches counts."""


def section_of(view_name: str) -> str | None:
    return next((section for pattern, section in SECTIONS.items() if fnmatchcase(view_name, pattern)), None)

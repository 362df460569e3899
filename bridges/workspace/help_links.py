"""Which section of the manual each page links to."""

from fnmatch import fnmatchcase

SECTIONS = {
    "admin:index": "docs/guide.md#find-the-bridges-that-need-work",
    "bridges.workspace.views.home.*": "docs/guide.md#find-the-bridges-that-need-work",
    "workspace-bridge": "docs/bridge.md#the-page",
    "workspace-coring": "docs/advice.md#which-bridges-to-core-first",
    "workspace-compare": "docs/scheduling.md#versions",
    "workspace-inspection-results": "docs/guide.md#understand-a-verdict",
    "workspace-learning*": "docs/methods/condition-forecast.md#learn-your-own-rates",
    "workspace-map*": "docs/guide.md#find-the-bridges-that-need-work",
    "workspace-methods": "docs/advice.md#not-every-result-decides",
    "workspace-programme*": "docs/programme.md#from-a-budget-to-planned-works",
    "workspace-what-if*": "docs/works.md#what-if-we-repair",
    "exchange-export": "docs/files.md#exports",
    "exchange-import": "docs/files.md#the-format",
    "exchange-preview": "docs/files.md#what-the-reader-accepts",
    "exchange-job": "docs/files.md#importing-over-stored-records",
    "operations-*": "docs/scheduling.md#health",
    "admin:api_token_*": "docs/api.md#tokens",
    "admin:assessments_assessment_add": "docs/guide.md#try-other-parameters",
    "admin:assessments_assessment_adopt": "docs/guide.md#try-other-parameters",
    "admin:assessments_assessment_*": "docs/guide.md#understand-a-verdict",
    "admin:assessments_plan_*": "docs/guide.md#try-other-parameters",
    "admin:auth_*": "docs/guide.md#roles-and-signing-in",
    "admin:password_change*": "docs/guide.md#roles-and-signing-in",
    "admin:exchange_*": "docs/files.md#mappings",
    "admin:inventory_inspection_approve": "docs/guide.md#approve-and-report",
    "admin:inventory_inspection_reopen": "docs/guide.md#approve-and-report",
    "admin:inventory_treatment_*": "docs/works.md#the-catalogue",
    "admin:inventory_work*": "docs/works.md#recording-a-work",
    "admin:inventory_*": "docs/guide.md#record-an-inspection",
}
"""From a view's name, or a pattern of names, to a heading. The first that matches counts."""


def section_of(view_name: str) -> str | None:
    return next((section for pattern, section in SECTIONS.items() if fnmatchcase(view_name, pattern)), None)

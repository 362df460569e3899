from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from bridges.api import pages, programmes, reports
from bridges.api.assessments import views as assessments
from bridges.api.assessments.methods import MethodViewSet
from bridges.api.exchange import exports
from bridges.api.exchange.imports import ImportViewSet
from bridges.api.inventory import views as inventory
from bridges.api.inventory import works
from bridges.inventory import kinds

app_name = "api"

router = DefaultRouter(use_regex_path=False)
router.include_format_suffixes = False
router.APIRootView = pages.RootView
for kind in kinds.ALL:
    router.register(kind.route, works.VIEWSETS.get(kind) or inventory.viewset_of(kind))
router.register("plans", assessments.PlanViewSet)
router.register("assessments", assessments.AssessmentViewSet)
router.register("programmes", programmes.ProgrammeViewSet)
router.register("methods", MethodViewSet, basename="method")
router.register("imports", ImportViewSet)

_TABLE = f"(?P<table>{'|'.join(exports.RECORD_TABLES)})"

urlpatterns = [
    *router.urls,
    path("exports/results.json", exports.ResultsJsonView.as_view()),
    path("exports/results.csv", exports.ResultsCsvView.as_view()),
    path("exports/results.xlsx", exports.ResultsXlsxView.as_view()),
    path("exports/advice.json", exports.AdviceJsonView.as_view()),
    path("exports/advice.csv", exports.AdviceCsvView.as_view()),
    path("exports/advice.xlsx", exports.AdviceXlsxView.as_view()),
    path("exports/bridges.geojson", exports.MapView.as_view()),
    re_path(rf"^exports/{_TABLE}\.csv$", exports.RecordsCsvView.as_view()),
    re_path(rf"^exports/{_TABLE}\.xlsx$", exports.RecordsXlsxView.as_view()),
    path("bridges/<int:pk>/report.pdf", reports.BridgeReportView.as_view(), name="bridge-report"),
    path("inspections/<int:pk>/report.pdf", reports.InspectionReportView.as_view(), name="inspection-report"),
    path("programmes/<int:pk>/report.pdf", programmes.ProgrammeReportView.as_view()),
    path("programmes/<int:pk>/report.xlsx", programmes.ProgrammeWorkbookView.as_view()),
    path("reports/stock.pdf", reports.StockReportView.as_view(), name="stock-report"),
    path("schema/", pages.SchemaView.as_view(), name="schema"),
    path("docs/", pages.swagger_page, name="docs"),
    re_path("", pages.UnknownAddressView.as_view(), name="unknown"),
]

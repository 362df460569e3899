from django.urls import path, re_path

from bridges.workspace.views import (
    bridge,
    coring,
    documents,
    downloads,
    home,
    imports,
    learning,
    methods,
    programmes,
    result,
    what_if,
)

urlpatterns = [
    # Stands before the admin's own index, and so takes its place.
    path("", home.home),
    path("bridges/<int:pk>/", bridge.bridge_page, name="workspace-bridge"),
    path("bridges/<int:pk>/<slug:limit_state>.svg", bridge.trend_chart, name="workspace-trend-chart"),
    path("bridges/<int:pk>/what-if/", what_if.what_if_page, name="workspace-what-if"),
    path("bridges/<int:pk>/what-if/<int:number>/plan/", what_if.plan_option, name="workspace-what-if-plan"),
    path("bridges/<int:pk>/what-if/done/", what_if.finish_works, name="workspace-what-if-done"),
    path("inspections/<int:pk>/results/", bridge.inspection_results, name="workspace-inspection-results"),
    path("inspections/<int:pk>/report.pdf", documents.inspection_report, name="workspace-inspection-report"),
    path("results/<int:pk>/charts/<int:place>.svg", result.result_chart, name="workspace-result-chart"),
    path("results/<int:pk>/compare/", result.compare, name="workspace-compare"),
    path("core-first/", coring.coring_page, name="workspace-coring"),
    path("learn/", learning.learning_page, name="workspace-learning"),
    path("learn/<int:pk>/", learning.learning_page, name="workspace-learning"),
    path("learn/<int:pk>/adopt/", learning.adopt, name="workspace-learning-adopt"),
    path("learn/<int:pk>/charts/<int:place>.svg", learning.chart, name="workspace-learning-chart"),
    *programmes.urlpatterns,
    path("methods/", methods.methods_page, name="workspace-methods"),
    path("stock/report.pdf", documents.stock_report, name="workspace-stock-report"),
    path("stock/export.<slug:kind>", documents.export, name="workspace-export"),
    path("import/", imports.upload, name="exchange-import"),
    path("import/<uuid:key>/", imports.preview, name="exchange-preview"),
    path("import/<int:pk>/", imports.job, name="exchange-job"),
    re_path(r"^import/template\.(?P<format>xlsx|csv)$", downloads.template, name="exchange-template"),
    path("export/", downloads.export, name="exchange-export"),
]

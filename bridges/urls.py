from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

admin.autodiscover()

handler500 = "bridges.api.errors.server_error"

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("", include("bridges.operations.urls")),
    path("api/v1/", include("bridges.api.urls")),
    path("admin/", include("bridges.workspace.urls")),
    path("admin/map/", include("bridges.workspace.map_urls")),
    path("admin/", admin.site.urls),
]

from django.urls import path

from bridges.workspace.views import maps

urlpatterns = [
    path("bridges.json", maps.bridges, name="workspace-map-bridges"),
    path("card/", maps.card, name="workspace-map-card"),
    path("outlines.json", maps.drawn_outlines, name="workspace-map-outlines"),
    path("background/", maps.background_page, name="workspace-map-background"),
]

"""The REST API."""

from importlib import metadata

from bridges.settings.environment import env

# For each user, counted by each web process on its own; 0 lifts a limit.
API_REQUESTS_PER_MINUTE = env.int("SPANLIFE_API_REQUESTS_PER_MINUTE", 1200)
API_HEAVY_REQUESTS_PER_MINUTE = env.int("SPANLIFE_API_HEAVY_REQUESTS_PER_MINUTE", 60)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "bridges.api.authentication.TokenAuthentication",
        "bridges.api.authentication.StaffSessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["bridges.api.authentication.RolePermission"],
    "DEFAULT_THROTTLE_CLASSES": [
        "bridges.api.throttling.RequestThrottle",
        "bridges.api.throttling.HeavyRequestThrottle",
    ],
    "DEFAULT_PARSER_CLASSES": ["bridges.api.parsing.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "bridges.api.parsing.FixedNegotiation",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "bridges.api.paging.Pages",
    "DEFAULT_SCHEMA_CLASS": "bridges.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "bridges.api.errors.handle",
    "LIST_SERIALIZER_ERRORS_AS_DICT": True,
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Spanlife API",
    "DESCRIPTION": "Bridges, their inspections and core tests, and the reliability results computed from them.",
    "VERSION": metadata.version("spanlife"),
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    # The default hook is left out: it names enums, and renames one when another field shares its words.
    "POSTPROCESSING_HOOKS": ["bridges.api.assessments.examples.add_examples"],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["bridges.api.authentication.RolePermission"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # The validator is a service on another host.
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "docExpansion": "none"},
}

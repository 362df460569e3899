"""The admin's look, and signing in to it."""

import datetime

_BLUES = ("f0f7fc", "dfedf8", "bfdcf1", "92c3e7", "5ea4d8", "4a9ad4", "1b6aa5", "175e94", "164a73", "173f5f", "0f283e")
_WEIGHTS = (50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950)

UNFOLD = {
    "SITE_TITLE": "Spanlife",
    "SITE_HEADER": "Spanlife",
    "SITE_URL": None,
    "SITE_ICON": "/static/spanlife/icon.svg",
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": "/static/spanlife/icon.svg"}],
    "SHOW_VIEW_ON_SITE": False,
    "COLORS": {"primary": {str(weight): f"#{blue}" for weight, blue in zip(_WEIGHTS, _BLUES, strict=True)}},
    "STYLES": ["/static/spanlife/workspace.css", "/static/spanlife/pages.css", "/static/spanlife/bridge.css"],
    "SCRIPTS": ["/static/spanlife/workspace.js", "/static/spanlife/tables.js"],
    "SIDEBAR": {"navigation": "bridges.workspace.navigation.sidebar"},
}

# An inspection's form has a dozen fields for each core.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 30_000

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
LOGOUT_REDIRECT_URL = "admin:login"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

# Name and address together, so that one person's mistakes behind a shared proxy lock out nobody else.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "bridges.accounts.sign_in.attempted_name"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = datetime.timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

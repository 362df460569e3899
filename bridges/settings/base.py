"""The parts of the project, which are the same in every installation."""

INSTALLED_APPS = [
    # Spanlife's apps come first, so that their templates and commands win.
    "bridges.workspace",
    "bridges.reports",
    "bridges.inventory",
    "bridges.assessments",
    "bridges.programmes",
    "bridges.exchange",
    "bridges.api",
    "bridges.operations",
    "unfold",
    "unfold.contrib.filters",
    "unfold.contrib.simple_history",
    "bridges.workspace.admin_app.LazyAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_celery_beat",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "js_lib_leaflet",
    "rest_framework",
    "simple_history",
    "bridges.accounts",
]

MIDDLEWARE = [
    "bridges.operations.proxy.client_address_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

ROOT_URLCONF = "bridges.urls"
WSGI_APPLICATION = "bridges.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
LANGUAGE_CODE = "en-gb"
USE_TZ = True

# Served straight from the packages, so an upgrade needs no collectstatic.
STATIC_URL = "/static/"
STATIC_ROOT = None
WHITENOISE_USE_FINDERS = True

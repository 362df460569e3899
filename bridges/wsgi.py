"""The web application: `gunicorn bridges.wsgi`."""

import os

from django.core.wsgi import get_wsgi_application

from bridges.api.bodies import measuring_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridges.settings")
application = measuring_bodies(get_wsgi_application())

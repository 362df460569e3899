"""What each installed method does, and which plugins failed to load."""

from django.http import HttpRequest, HttpResponse

from bridges.assessments.models import Plan
from bridges.reports.parameters import parameter_specs
from bridges.workspace.pages import page, requires
from plugins.registry import installed


@requires("assessments.view_assessment")
def methods_page(request: HttpRequest) -> HttpResponse:
    registry = installed()
    defaults = {plan.method: plan for plan in Plan.objects.filter(bridge=None)}
    entries = []
    for slug, method in registry.methods.items():
        plan = defaults.get(slug)
        chosen = plan.parameters if plan else {}
        parameters = [(spec, spec.name in chosen, chosen.get(spec.name)) for spec in parameter_specs(slug)]
        entries.append(
            {"method": method, "package": registry.packages.get(slug), "plan": plan, "parameters": parameters}
        )
    return page(request, "workspace/methods.html", "Methods", entries=entries, load_errors=registry.errors)

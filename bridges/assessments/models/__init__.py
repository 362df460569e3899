from bridges.assessments.models.assessment import Assessment
from bridges.assessments.models.current import BridgeStatus, CurrentResult
from bridges.assessments.models.learning import Learning
from bridges.assessments.models.part import Part
from bridges.assessments.models.plan import Plan
from bridges.assessments.models.stance import StoredStance

__all__ = ["Assessment", "BridgeStatus", "CurrentResult", "Learning", "Part", "Plan", "StoredStance"]

"""The same problems given to OpenTURNS."""

import openturns as ot

from reliability import Beta, Gumbel, Lognormal, Normal, Uniform


def marginal(variable):
    mean, sd = float(variable.mean), float(variable.sd)
    match variable:
        case Normal():
            return ot.Normal(mean, sd)
        case Lognormal():
            return ot.LogNormalMuSigma(mean, sd).getDistribution()
        case Gumbel():
            return ot.GumbelMuSigma(mean, sd).getDistribution()
        case Uniform():
            return ot.Uniform(float(variable.low), float(variable.high))
        case Beta():
            return ot.BetaMuSigma(mean, sd, float(variable.low), float(variable.high)).getDistribution()


def joint(variables, normal_correlation=None):
    """`normal_correlation` is between the normals behind the first two variables."""
    marginals = [marginal(variable) for variable in variables.values()]
    if normal_correlation is None:
        return ot.JointDistribution(marginals)
    matrix = ot.CorrelationMatrix(len(marginals))
    matrix[0, 1] = normal_correlation
    return ot.JointDistribution(marginals, ot.NormalCopula(matrix))


def signed_beta(function, distribution, solver):
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(distribution)), ot.Less(), 0.0)
    solver.setStartingPoint(distribution.getMean())
    analysis = ot.FORM(solver, event)
    analysis.run()
    return analysis.getResult().getGeneralisedReliabilityIndex()


def form_beta(formula):
    """By Cobyla, which shares nothing with the product's search. It needs g scaled to about 1."""
    names, distribution = list(formula.variables), joint(formula.variables, formula.normal_correlation)
    size = abs(ot.SymbolicFunction(names, [formula.text])(distribution.getMean())[0])
    solver = ot.Cobyla()
    solver.setMaximumCallsNumber(20_000)
    solver.setMaximumAbsoluteError(1e-7)
    solver.setMaximumRelativeError(1e-9)
    solver.setMaximumResidualError(1e-12)
    solver.setMaximumConstraintError(1e-8)
    return signed_beta(ot.SymbolicFunction(names, [f"({formula.text}) / {size!r}"]), distribution, solver)

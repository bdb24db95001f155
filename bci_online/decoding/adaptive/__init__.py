"""The default decoder: one response model, one posterior and one stopping rule. docs/internals.md gives the equations.

These files share a few terms. A step is the 0.25 s between two decisions, and a block is the samples of one step. A
line is one harmonic of one target, which shows as a narrow peak in the spectrum. The white residual is the EEG with its
predictable part removed, scaled so that noise is equally strong everywhere. Evidence is a natural log of a likelihood
ratio, in nats.
"""

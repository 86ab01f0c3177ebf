"""Instances, objectives, results and the verifier. Imports nothing else of ours."""

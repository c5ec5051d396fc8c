"""Recipes and tooling as QA and operators look them up, and recalls."""

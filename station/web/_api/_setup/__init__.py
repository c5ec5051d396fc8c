"""Recipes and tooling."""

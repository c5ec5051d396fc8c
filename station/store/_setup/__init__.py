"""Recipes and tooling, with their drafts and photographs."""

"""The papers' estimators, ȳ · g(x̄), with their theory."""

"""Tables, reports, diagrams and generated parsers."""

"""What every layer shares: errors, findings, units, quantities, the three values and spaces."""

"""Site records turned into hub-height conditions."""

"""The manual. It installs as `crabwise.manual`, which is what F1 shows."""

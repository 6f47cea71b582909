"""From a table and its times to one series of counts, with remarks for the user."""

"""From points to labels. Start at table_two.py."""

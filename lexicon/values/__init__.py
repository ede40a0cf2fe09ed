"""Values: dates, times, codes, telephone numbers and email addresses, which are matched whole and by value."""

"""From a household's schedule, wishes and feedback to each room's comfort band."""

"""From a user's object to a checked sample."""

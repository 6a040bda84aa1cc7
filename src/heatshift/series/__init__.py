"""From files as they were downloaded to series on one time grid."""

"""Results as Chart values. Nothing here integrates, fits or samples."""

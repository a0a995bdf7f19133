_target_: imubench.encodings.recurrence.Recurrence
size: ${budget.image_px}
threshold: null

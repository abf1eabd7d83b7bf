"""What every layer needs: errors, numbers, whole files, checked records and compilation."""

"""What the chapter says, section by section. The report and the Word file both show it."""

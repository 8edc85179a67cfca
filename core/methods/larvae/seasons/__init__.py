"""`larvae`: every season of a sea record, cohort by cohort."""

# The suites of testdata/ that also run on Druid. `time` is the column that becomes `__time`, and `except` lists
# the tests that do not apply, under the reason.
security: { time: at }

metrics-comparisons:
  time: at
  except:
    Under Rill too, a missing side of the join is NULL: [treat_nulls_as_fills_both_sides]
    Under Rill too, comparison_time is a text of milliseconds: [buckets_join_by_position]

metrics-expressions: { time: at }

metrics-filters:
  time: at
  except:
    Druid converts values in its own way: [ilike_reads_a_number_as_text, a_number_against_text]
    Druid has no microseconds: [times_keep_their_microseconds_but_duckdb_drops_an_offset]
    Only __time holds times: [a_date_is_its_midnight_but_duckdb_cuts_the_text_to_a_date]

metrics-sql:
  time: ordered_at
  except:
    An underscore is no wildcard: [like_ignores_case]
    Only __time holds times: [time_range_of_the_compared_dimension]

metrics-time:
  time: placed
  except:
    Rill's calendar differs on Druid: [sunday_weeks_in_a_spine, fiscal_quarters_in_a_spine]
    Druid has no microseconds: [a_range_keeps_its_microseconds]
    The display name comes from the renamed column: [an_unlisted_time_dimension_gets_a_display_name_like_any_other]
    Only __time holds times:
      - a_second_time_dimension
      - a_view_with_no_timeseries_can_name_one
      - the_bounds_of_another_dimension
      - auto_is_guarded_for_each_dimension

metrics-time-ranges:
  time: placed
  except:
    Only __time holds times: [a_spine_takes_the_bounds_of_a_range_on_another_dimension, a_spine_with_no_start_is_too_long]

metrics-errors: { time: at }

metrics-sql-grammar:
  time: ordered_at
  except:
    Only __time holds times: [a_date_under_a_cast_is_compared_as_a_time]

security-differences:
  time: placed
  except:
    Only __time holds times: ['same, for a column of an open view']

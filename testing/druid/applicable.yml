# The metrics and security suites of testdata/, as they run on Druid. `time` is the column that becomes `__time`,
# `replace` respells what Druid cannot parse or hold, and `except` lists the tests that do not apply, under the
# reason. A model in a .sql file becomes a fixture. A test that names its own `connectors` is for those alone.
security: { time: at }

metrics-comparisons:
  time: at
  except:
    Under Rill too, comparison_time is a text of milliseconds: [buckets_join_by_position]

metrics-expressions: { time: at }

metrics-filters:
  time: at
  replace:
    "duckdb:\n        result: { rows: [{ id: 1 }, { id: 2 }] }": "druid:\n        result: { rows: [{ id: 1 }, { id: 2 }] }"
    'column: due': '{ name: due, expression: MILLIS_TO_TIMESTAMP(due) }'
  except:
    Druid takes no pattern for a number: [ilike_reads_a_number_as_text]
    Druid has no microseconds: [times_keep_their_microseconds_but_duckdb_drops_an_offset]

metrics-sql:
  time: ordered_at
  replace:
    'column: shipped_at': '{ name: shipped_at, expression: MILLIS_TO_TIMESTAMP(shipped_at) }'
    'column: paid': '{ name: paid, expression: paid = 1 }'
  except:
    An underscore is no wildcard: [like_ignores_case]

metrics-time:
  time: placed
  replace:
    '{ column: due }': '{ name: due, expression: MILLIS_TO_TIMESTAMP(due) }'
  except:
    Rill's calendar differs on Druid: [sunday_weeks_in_a_spine, fiscal_quarters_in_a_spine]
    Druid has no microseconds: [a_range_keeps_its_microseconds]
    The display name comes from the renamed column: [an_unlisted_time_dimension_gets_a_display_name_like_any_other]

metrics-time-ranges:
  time: placed
  replace:
    '{ column: due }': '{ name: due, expression: MILLIS_TO_TIMESTAMP(due) }'

metrics-errors: { time: at }

metrics-sql-grammar:
  time: ordered_at
  replace:
    '{ column: due_on }': '{ name: due_on, expression: MILLIS_TO_TIMESTAMP(due_on) }'

security-differences:
  time: placed
  except:
    Only __time holds times: ['same, for a column of an open view']

metrics-views:
  time: at
  replace:
    profit / amount: 1.0 * profit / amount
    RANGE BETWEEN INTERVAL 1 DAY PRECEDING AND CURRENT ROW: ROWS 1 PRECEDING
    range between interval '23 hours' preceding and interval '60' minute following: ROWS 1 PRECEDING
    "overrides:\n      duckdb:": "overrides:\n      druid:"
  except:
    Druid has no window frames of time: [an_interval_frame_counts_time_and_not_rows, an_interval_frame_in_other_spellings]

metrics-like-rill:
  time: at
  replace:
    'column: due': '{ name: due, expression: MILLIS_TO_TIMESTAMP(due) }'
    "overrides:\n      duckdb:": "overrides:\n      druid:"
  except:
    Druid reads no time with slashes: [a_text_takes_the_type_of_the_field]
    Rill cannot read annotations from Druid: [an_annotation_lists_its_measures_in_its_own_order]
    A multi-value dimension is no list: [a_whole_list_can_be_compared]
    Rill's ratio over zero is NULL on Druid: [a_ratio_over_zero_sorts_as_an_infinity]
    Under Rill too, comparison_time is a text of milliseconds: [comparison_time_is_named_after_its_floor]
    A boolean column holds 0 and 1:
      - a_pivot_has_every_combination
      - a_pivot_with_no_measure_counts_groups_and_spells_times_as_duckdb_does

# An empty list makes a group of its own on Druid, which `having` takes out.
metrics-combined:
  time: posted
  replace:
    'limit: 5': "limit: 5\n  having: { cond: { op: neq, exprs: [{ name: tag }, { val: null }] } }"

metrics-lists-and-lookups:
  replace:
    '(12.5, 55.75)::Point AS spot, [[(0, 0), (1, 0), (0, 1)]]::Polygon AS area': 1 AS spot, 1 AS area
    "  author_names.yaml: &names\n    type: model\n    sql:": '  author_names.sql:'
    '{ <<: *names, output: { type: DICTIONARY, primary_key: author } }': '{}'
    ? |-
      column: author
              lookup_table: author_names
              lookup_key_column: author
              lookup_value_column: full_name
              lookup_default_expression: concat('@', author)
    : "expression: COALESCE(LOOKUP(author, 'author_names'), concat('@', author))"
  except:
    A filter on a multi-value dimension keeps whole rows: [a_filter_on_a_selected_list_is_about_the_element]
    A list is NULL if it is empty or has a NULL: [so_does_nilike, a_null_in_the_list_follows_the_engine]
    Druid counts the distinct values and not the lists: [distinct_lists_leave_other_measures_alone]

metrics-types:
  time: Taken
  replace:
    '1844674407370955161': '922337203685477580'
    '{ column: built }': '{ name: built, expression: MILLIS_TO_TIMESTAMP(built) }'
  except:
    Druid compares a range of numbers as doubles: [the_largest_integer_is_not_its_neighbour]
    Druid unnests a multi-value dimension without being told: [a_list_that_is_not_unnested_says_so]

metrics-summary-and-annotations:
  time: at
  replace:
    '{ column: due }': '{ name: due, expression: CAST(MILLIS_TO_TIMESTAMP(due) AS DATE) }'
  except:
    Rill's summary has the first and the last value on Druid, and a time as milliseconds:
      - a_summary_samples_the_last_day
      - a_summary_obeys_the_row_filter_and_hides_fields
    Rill cannot read annotations from Druid:
      - annotations_come_table_by_table_then_by_time
      - a_coarser_duration_is_left_out
      - annotations_of_hidden_measures_are_hidden

time-ranges:
  time: ordered_at
  replace:
    WHEN settled THEN: WHEN settled = 1 THEN
    '{ column: due_on }': '{ name: due_on, expression: MILLIS_TO_TIMESTAMP(due_on) }'

rollups:
  time: placed
  replace:
    '{ column: due }': '{ name: due, expression: MILLIS_TO_TIMESTAMP(due) }'
  except:
    Only __time holds times: [raw_rows]

rollups-weeks: { time: seen }

resolver-differences:
  time: placed
  except:
    Druid has no decimals: [summary-decimal as a number]
    Rill cannot read annotations from Druid:
      - same, as annotations name only the measures asked for, and cut bounds to dates
      - annotation-measures that are hidden
      - annotation-rows with no end
      - annotation-offset in a bound

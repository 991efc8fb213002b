sources += files(
  'admissions.c', 'arrivals/growth.c', 'arrivals/members.c', 'arrivals/ratio.c',
  'arrivals/signal.c', 'arrivals/trend.c', 'arrivals/wave.c', 'bands/hindcast.c', 'bands/lessons.c',
  'course.c', 'fit.c', 'kernel.c', 'start.c', 'stays/censored.c', 'stays/estimate.c',
  'stays/exits.c', 'stays/expert.c', 'stays/from_counts.c', 'stays/from_rows.c',
  'stays/life_table.c', 'stays/reservoir.c', 
)

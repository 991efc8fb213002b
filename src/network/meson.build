sources += files(
  'bookings.c', 'describe.c', 'follow.c', 'given.c', 'lists.c', 'shares.c', 'site_fit.c',
  'traffic.c', 'visits.c',
)

sources += files(
  'answer.c', 'chores.c', 'client.c', 'daemon.c', 'inbox.c', 'intake.c', 'lane.c', 'methods.c',
  'order.c', 'publishing.c', 'reruns.c', 'rpc.c', 'server.c', 'socket.c', 'troubles.c', 'writers.c',
)

package io.evenkeel.harness.internal.topology;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One worker's line to the command: it fetches rows ahead of the spouts, and reports progress. */
final class FeedClient {
  static final String RESOURCE = "harness";

  private static final Logger LOG = LoggerFactory.getLogger(FeedClient.class);
  private static final long PERIOD_NANOS = 10_000_000;
  private static final int BUNDLES_AHEAD = 4;

  private final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;
  private final Thread thread = new Thread(this::run, "harness-courier");
  private final BlockingQueue<FeedProtocol.Bundle> bundles = new LinkedBlockingQueue<>();
  private final Map<Integer, LongAdder> applied = new ConcurrentHashMap<>();
  private final Map<Integer, Long> reported = new HashMap<>();

  private final Set<Integer> spouts = ConcurrentHashMap.newKeySet();
  private final Set<Object> splitKeys = ConcurrentHashMap.newKeySet();
  private volatile boolean draining;
  private IntStream.Builder latencies = IntStream.builder();
  private List<Long> completed = new ArrayList<>();
  private List<FeedProtocol.Timed> timed = new ArrayList<>();
  private List<Failure> failed = new ArrayList<>();
  private List<Object> newlySplit = new ArrayList<>();

  private record Failure(List<String> row, Runnable replay) {}

  private FeedClient(Socket socket) throws IOException {
    this.socket = socket;
    this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    this.out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
  }

  static FeedClient connect(FeedProtocol.Address address) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), address.port());
    socket.setTcpNoDelay(true);
    FeedClient feedClient = new FeedClient(socket);
    feedClient.out.writeLong(address.secret());
    feedClient.thread.setDaemon(true);
    feedClient.thread.start();
    return feedClient;
  }

  static FeedClient of(TopologyContext context) {
    return (FeedClient) context.getResource(RESOURCE);
  }

  boolean draining() {
    return draining;
  }

  FeedProtocol.@Nullable Bundle nextBundle(int spout) {
    spouts.add(spout);
    FeedProtocol.Bundle bundle = bundles.poll();
    if (bundle != null && bundles.size() <= BUNDLES_AHEAD / 2) {
      LockSupport.unpark(thread);
    }
    return bundle;
  }

  /** The counter for a task's applied tuples. */
  LongAdder counter(int task) {
    return applied.computeIfAbsent(task, first -> new LongAdder());
  }

  /** A task has executed a tuple on a part of this key. */
  void onSplit(Object key) {
    if (!splitKeys.contains(key) && splitKeys.add(key)) {
      synchronized (this) {
        newlySplit.add(key);
      }
    }
  }

  synchronized void onAcked(long latencyNanos) {
    latencies.add((int) Math.min(Integer.MAX_VALUE, latencyNanos / 1000));
  }

  synchronized void onTimed(String key, long latencyNanos) {
    long due = System.currentTimeMillis() - latencyNanos / 1_000_000;
    timed.add(new FeedProtocol.Timed(key, due, latencyNanos / 1000));
  }

  /** Tells the command before the replay, so that no crash can hide a replay from it. */
  synchronized void onFailed(List<String> row, Runnable replay) {
    failed.add(new Failure(row, replay));
  }

  synchronized void onCompleted(long bundle) {
    completed.add(bundle);
  }

  void deliver(FeedProtocol.Results results) {
    try {
      exchange(results);
    } catch (IOException e) {
      LOG.warn("The command did not take task {}'s final state: {}", results.task(), e.toString());
    }
  }

  void close() {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("Closing the line to the command failed", e);
    }
  }

  private void run() {
    try {
      while (true) {
        exchange(null);
        LockSupport.parkNanos(PERIOD_NANOS);
      }
    } catch (IOException e) {
      LOG.debug("The line to the command has ended", e);
    }
  }

  private void exchange(FeedProtocol.@Nullable Results results) throws IOException {
    synchronized (socket) {
      List<Failure> failures = takeFailures();
      FeedProtocol.write(out, request(results, failures));
      FeedProtocol.Reply reply = FeedProtocol.read(in, FeedProtocol.Reply.class);
      bundles.addAll(reply.bundles());
      draining = reply.draining();
      failures.forEach(failure -> failure.replay().run());
    }
  }

  private synchronized List<Failure> takeFailures() {
    List<Failure> taken = failed;
    failed = new ArrayList<>();
    return taken;
  }

  private synchronized FeedProtocol.Request request(
      FeedProtocol.@Nullable Results results, List<Failure> failures) {
    Map<Integer, Long> more = new HashMap<>();
    applied.forEach(
        (task, counter) -> {
          long now = counter.sum();
          more.put(task, now - Objects.requireNonNullElse(reported.put(task, now), 0L));
        });
    int wanted = spouts.isEmpty() ? 0 : BUNDLES_AHEAD - bundles.size();
    FeedProtocol.Request request =
        new FeedProtocol.Request(
            more,
            latencies.build().toArray(),
            timed,
            failures.stream().map(Failure::row).toList(),
            completed,
            newlySplit,
            List.copyOf(spouts),
            wanted,
            results);
    latencies = IntStream.builder();
    completed = new ArrayList<>();
    timed = new ArrayList<>();
    newlySplit = new ArrayList<>();
    return request;
  }
}

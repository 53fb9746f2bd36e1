package io.evenkeel.integration.storm;

import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.apache.storm.tuple.Values;

/** What a test shares with its topology's components, which Storm copies but runs in this JVM. */
final class TopologyProbe {
  private static final Map<String, TopologyProbe> BY_TOPOLOGY = new ConcurrentHashMap<>();

  /** Tuples for a {@link ScriptSpout} to emit. */
  final Queue<Values> script = new ConcurrentLinkedQueue<>();

  final Map<Object, LongAdder> emitted = new ConcurrentHashMap<>();
  final Set<Object> unacked = ConcurrentHashMap.newKeySet();
  final Queue<Object> failed = new ConcurrentLinkedQueue<>();
  final Queue<String> violations = new ConcurrentLinkedQueue<>();

  /** Where a {@link StallingBolt} reads a key's copy, while the key still flows. */
  final Stall inCopy = new Stall();

  /** Where it reads a key that has changed since, while the key is paused. */
  final Stall inPause = new Stall();

  /** Where it executes a tuple whose key begins with "block". */
  final Stall inExecute = new Stall();

  volatile boolean stopped;

  private final Map<String, LongAdder> counters = new ConcurrentHashMap<>();
  private final Map<String, Map<Object, Object>> notes = new ConcurrentHashMap<>();

  static TopologyProbe of(String topology) {
    return BY_TOPOLOGY.computeIfAbsent(topology, name -> new TopologyProbe());
  }

  static TopologyProbe of(Map<String, Object> conf) {
    return of((String) conf.get("topology.name"));
  }

  LongAdder counter(String name) {
    return counters.computeIfAbsent(name, first -> new LongAdder());
  }

  long count(String name) {
    return counter(name).sum();
  }

  Map<Object, Object> notes(String name) {
    return notes.computeIfAbsent(name, first -> new ConcurrentHashMap<>());
  }

  Map<Object, Object> emittedCounts() {
    return emitted.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().sum()));
  }

  long emittedTotal() {
    return emitted.values().stream().mapToLong(LongAdder::sum).sum();
  }

  void releaseStalls() {
    inCopy.release();
    inPause.release();
    inExecute.release();
  }

  void require(boolean promise, String otherwise) {
    if (!promise) {
      violations.add(otherwise);
    }
  }
}

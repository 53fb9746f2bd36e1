package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.TupleOrigin;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.storm.SimSpoutExecutor;
import io.evenkeel.sim.internal.storm.TreeNode;
import io.evenkeel.sim.internal.storm.TupleTree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * One spout's records of the {@link SimTopic}: it replays those that fail, and commits now and
 * then.
 */
final class TopicReader {
  private static final long COMMIT_MILLIS = 400;
  private static final int ONE_IN_LONG = 8;

  /** A fenced task fails tuples at once, and without a rest their replays would fill the heap. */
  private static final int PROMPT_REPLAYS = 200;

  private static final long REST_MILLIS = 100;

  private final SimTopic topic;
  private final SimContext stage;
  private final WorkerIncarnation life;
  private final SimSpoutExecutor storm;
  private final SplittableRandom random;
  private final Map<TupleTree, SimTopic.Line> pending = new HashMap<>();
  private final Queue<SimTopic.Line> replays = new ArrayDeque<>();
  private final Map<SimTopic.Line, Integer> failures = new HashMap<>();
  private final List<SimTopic.Line> acked = new ArrayList<>();

  TopicReader(
      SimTopic topic,
      SimContext stage,
      WorkerIncarnation life,
      SimSpoutExecutor storm,
      SplittableRandom random) {
    this.topic = topic;
    this.stage = stage;
    this.life = life;
    this.storm = storm;
    this.random = random;
    stage.clock().every(COMMIT_MILLIS, life::running, this::commit);
  }

  /** Answers whether there was a record to replay. */
  boolean replay(SimSender sender) {
    SimTopic.Line line = replays.poll();
    if (line != null) {
      stage.counts().add(CountedEvent.REPLAYS);
      emit(line, sender);
    }
    return line != null;
  }

  void emitNew(Supplier<Key> keys, SimSender sender) {
    Key key = keys.get();
    emit(
        topic.append(
            random.nextInt(ONE_IN_LONG) == 0 ? List.of(key, keys.get(), key) : List.of(key), life),
        sender);
  }

  void onTreeEnded(TupleTree tree, boolean wasAcked) {
    SimTopic.Line line = requireNonNull(pending.remove(tree));
    if (wasAcked) {
      acked.add(line);
    } else if (failures.merge(line, 1, Integer::sum) <= PROMPT_REPLAYS) {
      replays.add(line);
    } else {
      stage
          .clock()
          .after(
              REST_MILLIS,
              () -> {
                replays.add(line);
                storm.wakeAt(stage.clock().now());
              });
    }
  }

  private void emit(SimTopic.Line line, SimSender sender) {
    List<TreeNode> roots = storm.startTree(line.keys().size());
    pending.put(roots.get(0).tree(), line);
    for (int i = 0; i < roots.size(); i++) {
      sender.send(
          line.keys().get(i), roots.get(i), new TupleOrigin(line.number(), line.number(), 0));
    }
  }

  private void commit() {
    acked.forEach(topic::commit);
    acked.clear();
    if (replays.addAll(topic.takeOver(life))) {
      storm.wakeAt(stage.clock().now());
    }
  }
}

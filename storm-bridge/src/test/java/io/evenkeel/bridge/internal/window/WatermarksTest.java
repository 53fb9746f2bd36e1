package io.evenkeel.bridge.internal.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.junit.jupiter.api.Test;

class WatermarksTest {
  private static final int LAG = 5;
  private static final Long SHARD = 7L;
  private static final GeneralTopologyContext CONTEXT =
      new GeneralTopologyContext(
          null, Map.of("storm.cluster.mode", "distributed"), Map.of(), Map.of(), Map.of(), "test");

  private final GivenQueues queues = new GivenQueues();
  private final Watermarks task = newTask();
  private final WindowShard shard = new WindowShard(new ShardWindow<>(), 2);
  private long period;

  @Test
  void aShardWithoutTuplesFollowsTheSlowestStreamOfItsTask() {
    task.onArrival(tuple("a", 100));
    assertThat(nextWatermark()).isZero();
    task.onArrival(tuple("b", 60));
    task.onArrival(tuple("b", 50));
    assertThat(nextWatermark()).isEqualTo(60 - LAG);
  }

  @Test
  void aWatermarkStaysBeforeItsShardsWaitingTuples() {
    arrive(100);
    queues.waiting.put(tuple("a", 40), SHARD);
    queues.waiting.put(tuple("a", 20), SHARD + 1);
    assertThat(nextWatermark()).isEqualTo(39);
    queues.waiting.clear();
    assertThat(nextWatermark()).isEqualTo(100 - LAG);
  }

  @Test
  void aWaitingTupleThatIsLateAlreadyHoldsNothingBack() {
    shard.window.advance(
        50,
        new WindowSpec(
            new WindowSpec.Span(1, false), new WindowSpec.Span(1, false), true, LAG, 1, null),
        null);
    arrive(100);
    queues.waiting.put(tuple("a", 40), SHARD);
    assertThat(nextWatermark()).isEqualTo(100 - LAG);
  }

  @Test
  void aNewcomerWaitsForItsForwardedTuplesAndThenForStormsQueue() {
    arrive(100);
    queues.awaitsForwarded = true;
    assertThat(nextWatermark()).isZero();
    queues.awaitsForwarded = false;
    queues.queued = 4;
    assertThat(nextWatermark()).isZero();
    arrive(100);
    assertThat(nextWatermark()).isZero();
    arrive(100);
    assertThat(nextWatermark()).isEqualTo(100 - LAG);

    queues.awaitsForwarded = true;
    arrive(200);
    assertThat(nextWatermark()).as("the next newcomer is not its concern").isEqualTo(200 - LAG);
  }

  @Test
  void aShardThatArrivesDuringAPassWaitsForTheNext() {
    arrive(100);
    Watermarks.Pass pass = task.begin(period, queues);
    queues.outcomes++;
    assertThat(pass.watermarkOf(SHARD, shard)).isZero();
    assertThat(nextWatermark()).isEqualTo(100 - LAG);
  }

  @Test
  void aShardGetsOneWatermarkInAPeriod() {
    assertThat(nextWatermark()).isZero();
    arrive(100);
    assertThat(task.begin(period, queues).watermarkOf(SHARD, shard)).isZero();
  }

  @Test
  void aShardTakesItsTimeToAnIdleTaskAndDoesNotLendItToOthers() {
    arrive(100);
    WindowShard copy = new WindowShard(new ShardWindow<>(), 2);
    task.copyToMove(
        shard,
        () -> {
          System.arraycopy(shard.latest, 0, copy.latest, 0, 2);
          return new byte[0];
        });
    Watermarks gainer = newTask();
    gainer.onExecuting(tuple("a", 120), copy);
    gainer.onExecuting(tuple("b", 90), copy);
    Watermarks.Pass pass = gainer.begin(period, queues);
    assertThat(pass.watermarkOf(SHARD, copy)).isEqualTo(100 - LAG);
    assertThat(pass.watermarkOf(SHARD + 1, new WindowShard(new ShardWindow<>(), 2))).isZero();
  }

  private long nextWatermark() {
    return task.begin(++period, queues).watermarkOf(SHARD, shard);
  }

  private void arrive(long millis) {
    task.onArrival(tuple("a", millis));
    task.onArrival(tuple("b", millis));
  }

  private static Watermarks newTask() {
    return new Watermarks(
        tuple -> tuple.getLong(0),
        LAG,
        List.of(
            new GlobalStreamId("a", "default"),
            new GlobalStreamId("b", "default"),
            new GlobalStreamId("$checkpointspout", "$checkpoint")));
  }

  private static Tuple tuple(String source, long millis) {
    return new TupleImpl(CONTEXT, List.of(millis), source, 1, "default");
  }
}

package io.evenkeel.bridge.internal.keyed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.LongStream;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichBolt;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.TupleUtils;
import org.junit.jupiter.api.Test;

class ReplaySkippingTest {
  private final OnceTask task = counting();

  @Test
  void aReplayChangesNothingAndGivesTheFirstOutputUnderTheSameId() {
    task.send(1, "a", 10);
    task.send(2, "a", 9);
    assertThat(task.said).as("before the checkpoint").isEmpty();
    task.store();

    task.send(3, "a", 10L);
    task.send(4, "a", 8);

    assertThat(task.store())
        .containsExactly("emit [a, 1] for [3]", "ack 3", "emit [a, 3] for [4]", "ack 4");
    assertThat(task.ids.get(2)).isEqualTo(task.ids.get(0));
    assertThat(Set.copyOf(task.ids)).hasSize(3);
  }

  @Test
  void aReplayOfATupleThatIsNotStoredYetWaitsWithIt() {
    task.send(1, "a", 1);
    task.send(2, "a", 1);
    task.fence();

    assertThat(task.store()).containsExactly("fail 1", "fail 2");
  }

  @Test
  void aKeyThatWasCopiedWhileItsOutputWasHeldMustBeCopiedAgain() {
    task.send(1, "a", 1);
    task.entry("a").setCopied(true);

    assertThat(task.store()).containsExactly("emit [a, 1] for [1]", "ack 1");
    assertThat(task.entry("a").copied()).isFalse();
  }

  @Test
  void aWordThatIsThriceInALineCountsThriceHoweverItsReplaysInterleave() {
    LongStream.of(1, 2, 2, 1, 3, 1, 2, 3, 3).forEach(tree -> task.send(tree, "a", 5));

    assertThat(counts(task.store())).containsExactly(1, 1, 2, 2, 1, 3, 3, 2, 3);
    assertThat(Set.copyOf(task.ids)).hasSize(3);
  }

  @Test
  void withoutAckingEachTupleWithAKnownIdIsAReplay() {
    task.send(0, "a", 5);
    task.send(0, "a", 5);

    assertThat(counts(task.store())).containsExactly(1, 1);
  }

  @Test
  void twoInputsMayNumberTheirTuplesAlike() {
    task.send(1, 1, "a", 5, "");
    task.send(2, 2, "a", 5, "");

    assertThat(counts(task.store())).containsExactly(1, 2);
  }

  @Test
  void aTupleThatTheBoltFailsEmitsNothingAndIsExecutedAgain() {
    task.send(1, 1, "a", 5, "fail");
    task.send(2, "a", 5);

    assertThat(task.store()).containsExactly("fail 1", "emit [a, 1] for [2]", "ack 2");
  }

  @Test
  void aDirectEmitIsRepeatedToItsTask() {
    task.send(1, 1, "a", 5, "direct");
    task.store();
    task.send(2, "a", 5);

    assertThat(task.store()).containsExactly("to task 7", "emit [a, 1] for [2]", "ack 2");
  }

  @Test
  void whatNobodyReadsIsNeitherHeldNorRemembered() {
    task.send(1, 1, "a", 5, "unread");
    assertThat(task.said).containsExactly("emit [a, 1] for [1]");
    task.store();
    task.send(2, "a", 5);

    assertThat(task.store()).containsExactly("ack 2");
  }

  @Test
  void idsAndOutputsOutliveAMoveAndARestartHoweverLongThatTakes() {
    task.send(1, "a", UUID.nameUUIDFromBytes(new byte[0]));
    OnceTask gainer = counting();
    task.moveTo(gainer, "a");
    OnceTask successor = counting();
    successor.millis = 10 * OnceTask.HORIZON;
    gainer.restoreOn(successor, "a");
    successor.closeInterval("a");

    successor.send(2, "a", UUID.nameUUIDFromBytes(new byte[0]));

    assertThat(counts(successor.store())).containsExactly(1);
  }

  @Test
  void theIdsOfAnExpiredKeyLastForTheHorizonAndThenNothingIsLeft() {
    task.send(1, "a", 5);
    task.running.logic().expire(task.entry("a"));
    assertThat(task.store())
        .as("in order")
        .containsExactly("emit [a, 1] for [1]", "emit [a, 0] for []", "ack 1");
    OnceTask successor = counting();
    task.restoreOn(successor, "a");

    successor.millis = OnceTask.HORIZON;
    successor.closeInterval("a");
    successor.running.logic().expire(successor.entry("a"));
    successor.send(2, "a", 5);
    assertThat(successor.store()).containsExactly("emit [a, 1] for [2]", "ack 2");
    assertThat(successor.running.view().apply(successor.entry("a")).state()).isNull();

    successor.millis = 2 * OnceTask.HORIZON + 1;
    successor.closeInterval("a");
    assertThat(successor.entry("a").state()).isNull();
  }

  @Test
  void idsDoNotGrowOldWhileTheStoreIsAway() {
    task.send(1, "a", 5);
    task.millis = 10 * OnceTask.HORIZON;
    task.closeInterval("a");
    task.store();
    task.closeInterval("a");

    task.send(2, "a", 5);

    assertThat(counts(task.store())).containsExactly(1);
  }

  @Test
  void aTupleWithoutAUsableIdIsRefused() {
    assertThatThrownBy(() -> task.send(1, "a", null))
        .hasMessageContaining("from 'left' without an id: id is null");
    assertThatThrownBy(() -> task.send(1, "a", new Object()))
        .hasMessageContaining("cannot take the field 'id' of 'left'");
  }

  @Test
  void theWordsOfALineInOneShardAreNotTakenForEachOther() {
    OnceTask sharded = batching(StateOptions.DEFAULTS.withShards(1));
    sharded.send(1, "a", 5);
    sharded.send(2, "b", 5);
    sharded.send(2, "a", 5);
    sharded.store();

    sharded.tick();

    assertThat(sharded.said).containsExactly("emit [2] for [1, 2]", "ack 1", "ack 2");
  }

  @Test
  void aKeptTupleThatTheBoltFailsLaterIsExecutedAgain() {
    OnceTask batch = batching(StateOptions.DEFAULTS);
    batch.send(1, 1, "a", 5, "fail");
    batch.tick();
    assertThat(batch.store()).containsExactly("fail 1");

    batch.send(2, "a", 5);
    batch.send(3, "a", 5);
    batch.store();
    batch.tick();

    assertThat(batch.said).containsExactly("emit [1] for [2]", "ack 2");
    assertThat(batch.errors).isEmpty();
  }

  @Test
  void aTickThatAKeyCatchesUpOnIsNotTheOutputOfItsNextTuple() {
    OnceTask batch = batching(StateOptions.DEFAULTS);
    batch.send(1, "a", 5);
    batch.store();
    batch.running.timer().orElseThrow().beginPass(1000);

    batch.send(1, 2, "a", 6, "refuse");

    assertThat(batch.store()).containsExactly("emit [1] for [1]", "ack 1", "fail 2");
  }

  @Test
  void aFailThatComesWithAnotherKeyIsReportedOnce() {
    OnceTask unkeyed =
        new OnceTask(new Batching(), StateOptions.DEFAULTS.withKeyedFields(List.of()));
    unkeyed.send(1, 1, "a", 5, "fail");
    unkeyed.send(1, 2, "a", 6, "fail");
    unkeyed.store();
    unkeyed.tick();

    assertThat(unkeyed.errors).singleElement().asString().contains("will skip the replay");
  }

  private static OnceTask counting() {
    return new OnceTask(new Counting(), StateOptions.DEFAULTS);
  }

  private static OnceTask batching(StateOptions options) {
    return new OnceTask(new Batching(), options.withKeyedFields(List.of("kept")));
  }

  private static List<Integer> counts(List<String> said) {
    return said.stream()
        .filter(line -> line.startsWith("emit"))
        .map(line -> Integer.valueOf(line.split("[ \\]]")[2]))
        .toList();
  }

  /** Emits the key's count, in the way that the tuple's text says. */
  private static final class Counting extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector out) {
      Values next = new Values(count.key(), count.getOrDefault(0L) + 1);
      String text = input.getStringByField("text");
      if (text.equals("direct")) {
        out.emitDirect(7, next);
      } else {
        out.emit(text.equals("unread") ? text : "default", next);
      }
      if (text.equals("fail")) {
        throw new FailedException();
      }
      count.set((Long) next.get(1));
    }

    @Override
    public void onErase(KeyedState<Long> count, BasicOutputCollector out) {
      out.emit(new Values(count.key(), 0));
    }
  }

  /**
   * Keeps its tuples until a tick. It then emits their number, or fails them if the first says so.
   */
  private static final class Batching extends BaseRichBolt {
    private final List<Tuple> kept = new ArrayList<>();
    private OutputCollector out;

    @Override
    public void prepare(
        Map<String, Object> conf, TopologyContext context, OutputCollector collector) {
      out = collector;
    }

    @Override
    public void execute(Tuple input) {
      if (input.getValues().contains("refuse")) {
        out.fail(input);
      } else if (!TupleUtils.isTick(input)) {
        kept.add(input);
      } else if (!kept.isEmpty()) {
        boolean fails = kept.get(0).getStringByField("text").equals("fail");
        if (!fails) {
          out.emit(kept, new Values(kept.size()));
        }
        kept.forEach(fails ? out::fail : out::ack);
        kept.clear();
      }
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }
}

package io.evenkeel.bridge;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * A bolt whose state belongs to keys rather than to a task, so that Evenkeel can move it. Keep in
 * {@link KeyedState} whatever depends on a key; the bolt's own fields stay behind when a key moves.
 *
 * <p>As in Storm's {@code BaseBasicBolt}, what {@link #execute} emits is anchored to its input, and
 * the input is acked when it returns or, with a {@link StateStore}, when its effect is stored. A
 * {@code FailedException} fails the input; any other exception ends the worker. All calls but
 * {@link #cleanup} come on the executor's thread.
 *
 * @param <S> the type of one key's state
 */
public abstract class KeyedBolt<S> implements IComponent {
  private static final long serialVersionUID = 1;

  protected KeyedBolt() {}

  /** Called once on each task, before all else. */
  public void prepare(Map<String, Object> conf, TopologyContext context) {}

  /** Handles one tuple, given the state of its key. */
  public abstract void execute(Tuple input, KeyedState<S> state, BasicOutputCollector collector);

  /**
   * Called once for each key that has state after each interval, on whichever task owns the key
   * then, and before any of its later tuples. What it emits is not anchored.
   *
   * @param interval the interval that ended: its start in epoch milliseconds, over its length
   */
  public void onInterval(long interval, KeyedState<S> state, BasicOutputCollector collector) {}

  /**
   * The last call for a key whose state is erased: its {@linkplain Balancing#window window} has
   * just emptied, or it {@linkplain Balancing#expireAfter expires} and still has its state. It
   * follows {@link #onInterval}. What it emits is not anchored, and what it sets is erased too.
   */
  public void onErase(KeyedState<S> state, BasicOutputCollector collector) {}

  /**
   * Handles a tuple of an {@code allGrouping} input, once on each task, standby ones too. It has no
   * key, so keep what it brings in the bolt's fields. It is anchored and acked as in {@link
   * #execute}. A bolt that has such an input must override this.
   */
  public void onSideInput(Tuple input, BasicOutputCollector collector) {}

  /** Called when the task shuts down in an orderly way, with the keys that it owns. */
  public void cleanup(Iterable<KeyedState<S>> states) {}

  /**
   * What a tuple cost, in any unit that all tuples share. By default, the time that it took.
   *
   * @param nanos how long {@link #execute} ran
   */
  public double cost(Tuple input, long nanos) {
    return (double) nanos;
  }

  /** About how many bytes the state takes to move. If empty, it is encoded now and then to see. */
  public OptionalLong sizeOf(S state) {
    return OptionalLong.empty();
  }

  /**
   * How state travels and is stored. If empty, Kryo does it, with the topology's registered
   * serializers.
   */
  public Optional<StateCodec<S>> codec() {
    return Optional.empty();
  }

  /** Declares no streams, unless overridden. */
  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {}

  @Override
  public @Nullable Map<String, Object> getComponentConfiguration() {
    return null;
  }
}

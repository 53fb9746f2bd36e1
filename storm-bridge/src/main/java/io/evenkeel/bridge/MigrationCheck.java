package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.testkit.CheckScript;
import io.evenkeel.bridge.internal.testkit.RunComparison;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Tells a test whether a bolt's {@link Balancing} is right. It gives the bolt the same input twice:
 * plainly, and with each key moving to another task after every tuple and tick. Then it compares
 * what the bolt emitted, anchored, acked and failed. It needs no cluster and no controller.
 *
 * <pre>{@code
 * MigrationCheck check = new MigrationCheck(new CountBolt(), Balancing.defaults().keyedFields("counts"));
 * check.fieldsGrouping("split", new Fields("word"), new Fields("word")).send("a").send("b").send("a");
 * check.verify();
 * }</pre>
 */
public final class MigrationCheck {
  private final CheckScript script;
  private final StateOptions options;

  /** One of the bolt's inputs. */
  public final class Input {
    private final CheckScript.Source source;

    private Input(CheckScript.Source source) {
      this.source = source;
    }

    /** Adds a tuple with these values, after all that any input has been given so far. */
    public Input send(@Nullable Object... values) {
      script.send(source, Arrays.asList(values));
      return this;
    }
  }

  /**
   * Starts a check with no input.
   *
   * @param bolt of any kind that can be balanced. As in Storm, each task gets a serialised copy.
   * @throws IllegalArgumentException if a topology would refuse the bolt
   */
  public MigrationCheck(IComponent bolt, Balancing balancing) {
    this.options = balancing.keeping();
    this.script = new CheckScript(bolt, options, balancing.settings().intervalMillis());
  }

  /** Adds to Storm's default configuration, as a topology's would. */
  public MigrationCheck configure(Map<String, ?> conf) {
    script.configure(conf);
    return this;
  }

  /** Declares an input from the default stream of a component that emits these fields. */
  public Input fieldsGrouping(String component, Fields emitted, Fields key) {
    return fieldsGrouping(component, Utils.DEFAULT_STREAM_ID, emitted, key);
  }

  /** Declares an input from a named stream. */
  public Input fieldsGrouping(String component, String stream, Fields emitted, Fields key) {
    return new Input(script.declare(component, stream, emitted, key));
  }

  /** Declares an input that reaches every task. */
  public Input allGrouping(String component, Fields emitted) {
    return allGrouping(component, Utils.DEFAULT_STREAM_ID, emitted);
  }

  /** Declares such an input from a named stream. */
  public Input allGrouping(String component, String stream, Fields emitted) {
    return new Input(script.declare(component, stream, emitted, null));
  }

  /** Lets time pass before the next tuple, for ticks, windows and intervals. Nothing sleeps. */
  public MigrationCheck elapse(Duration time) {
    script.elapse(time.toMillis());
    return this;
  }

  /** Leaves out output fields that differ from run to run, such as the time of day. */
  public MigrationCheck ignoring(String... outputFields) {
    script.ignore(List.of(outputFields));
    return this;
  }

  /**
   * Compares what the bolt does besides emitting, such as its writes to a fake database.
   *
   * @param drain called after each run, to answer what that has done and to reset the fake
   */
  public MigrationCheck sideEffects(Supplier<?> drain) {
    script.compareAlso(drain);
    return this;
  }

  /**
   * Runs the bolt and compares.
   *
   * @throws AssertionError with the differences and, if it finds them, the fields that are missing;
   *     also if the input could not have shown a difference
   */
  public void verify() {
    new RunComparison(script, options).verify();
  }
}

package io.evenkeel.bridge.internal.testkit;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.builder.BoltKinds;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsGetter;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/** All that the user has told a check: the bolt, its inputs, and what happens to it in turn. */
public final class CheckScript {
  final IComponent bolt;
  final long intervalMillis;
  final List<Source> sources = new ArrayList<>();
  final List<Step> steps = new ArrayList<>();
  final Set<String> ignored = new HashSet<>();
  final List<Supplier<?>> sideEffects = new ArrayList<>();
  private final StateOptions options;
  private final Map<String, Object> conf = new HashMap<>(Utils.readDefaultConfig());

  /** An input. One without a key reaches every task. */
  public record Source(String component, String stream, Fields fields, @Nullable Fields key) {}

  sealed interface Step {}

  record Send(Source source, List<Object> values) implements Step {}

  record Elapse(long millis) implements Step {}

  public CheckScript(IComponent bolt, StateOptions options, long intervalMillis) {
    try {
      var unused = BoltKinds.runnerFor(bolt, options);
    } catch (IllegalArgumentException e) {
      throw refusal(e.getMessage());
    }
    this.bolt = bolt;
    this.options = options;
    this.intervalMillis = intervalMillis;
  }

  public void configure(Map<String, ?> more) {
    conf.putAll(more);
  }

  public Source declare(String component, String stream, Fields fields, @Nullable Fields key) {
    if (sources.stream()
        .anyMatch(other -> other.component().equals(component) && other.stream().equals(stream))) {
      throw refusal("reads stream '" + stream + "' of '" + component + "' already");
    } else if (key != null && (key.size() == 0 || !fields.toList().containsAll(key.toList()))) {
      throw refusal("is keyed by " + key + ", but '" + component + "' emits " + fields);
    }
    String problem = key == null ? BoltKinds.sideInputProblem(bolt) : null;
    if (problem != null) {
      throw refusal("reads '" + component + "' with allGrouping, " + problem);
    }
    Source source = new Source(component, stream, fields, key);
    sources.add(source);
    return source;
  }

  public void send(Source source, List<Object> values) {
    if (values.size() != source.fields().size()) {
      throw new IllegalArgumentException(
          "'%s' emits %s, but the tuple is %s"
              .formatted(source.component(), source.fields(), values));
    }
    steps.add(new Send(source, new ArrayList<>(values)));
  }

  public void elapse(long millis) {
    if (millis < 0) {
      throw new IllegalArgumentException("Time cannot go back: " + millis + " ms");
    }
    steps.add(new Elapse(millis));
  }

  public void ignore(List<String> fields) {
    List<String> declared =
        outputs().values().stream().flatMap(stream -> stream.get_output_fields().stream()).toList();
    if (!declared.containsAll(fields)) {
      throw refusal("emits " + declared + ", which lacks some of " + fields);
    }
    ignored.addAll(fields);
  }

  public void compareAlso(Supplier<?> drain) {
    sideEffects.add(drain);
  }

  Map<String, StreamInfo> outputs() {
    OutputFieldsGetter declarer = new OutputFieldsGetter();
    bolt.declareOutputFields(declarer);
    return declarer.getFieldsDeclaration();
  }

  /** The bolt's own configuration comes last, as in a worker. */
  Map<String, Object> conf() {
    Map<String, Object> merged = new HashMap<>(conf);
    merged.putAll(Objects.requireNonNullElse(bolt.getComponentConfiguration(), Map.of()));
    return merged;
  }

  /** Reads the key of a source that has one. */
  KeyReader keysOf(Source source) {
    List<Integer> places =
        requireNonNull(source.key()).toList().stream().map(source.fields()::fieldIndex).toList();
    return new KeyReader(
        new KeyedInput(source.component(), source.stream(), places, options.shards()));
  }

  private static IllegalArgumentException refusal(@Nullable String problem) {
    return new IllegalArgumentException("The bolt " + problem);
  }
}

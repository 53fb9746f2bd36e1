package io.evenkeel.bridge.internal.testkit;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Writes down what a bolt does, as text, since its values may change later or lack equals. */
final class OutputRecorder implements IOutputCollector {
  /** Each thing done, and the steps at which it was. */
  final Map<String, List<String>> actions = new LinkedHashMap<>();

  private final CheckScript script;
  private final Map<String, StreamInfo> outputs;
  private String step = "in prepare";
  private boolean emitted;

  OutputRecorder(CheckScript script) {
    this.script = script;
    this.outputs = script.outputs();
  }

  void at(String next) {
    step = next;
  }

  boolean emitted() {
    return emitted;
  }

  synchronized void add(String action) {
    actions.computeIfAbsent(action, unused -> new ArrayList<>()).add(step);
  }

  @Override
  public List<Integer> emit(
      String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    onEmit("", stream, anchors, values);
    return List.of();
  }

  @Override
  public void emitDirect(
      int task, String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    onEmit(" to task " + task, stream, anchors, values);
  }

  @Override
  public void ack(Tuple input) {
    onAnswer("ack", input);
  }

  @Override
  public void fail(Tuple input) {
    onAnswer("fail", input);
  }

  @Override
  public void resetTimeout(Tuple input) {}

  @Override
  public void flush() {}

  @Override
  public void reportError(Throwable error) {
    add("report " + error);
  }

  private void onEmit(
      String target, String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    emitted = true;
    StreamInfo declared = outputs.get(stream);
    List<String> names = declared == null ? List.of() : declared.get_output_fields();
    List<String> shown =
        IntStream.range(0, values.size())
            .mapToObj(
                i ->
                    i < names.size() && script.ignored.contains(names.get(i))
                        ? "_"
                        : ValueText.of(values.get(i)))
            .toList();
    List<Long> numbers =
        anchors == null
            ? List.of()
            : anchors.stream()
                .flatMap(anchor -> anchor.getMessageId().getAnchors().stream())
                .distinct()
                .sorted()
                .toList();
    add(
        "emit "
            + shown
            + (stream.equals(Utils.DEFAULT_STREAM_ID) ? "" : " on '" + stream + "'")
            + target
            + (numbers.isEmpty() ? "" : ", anchored to " + numbers));
  }

  /** A tick is in no tree, so its ack means nothing. */
  private void onAnswer(String answer, Tuple input) {
    input.getMessageId().getAnchors().forEach(number -> add(answer + " tuple " + number));
  }
}

package io.evenkeel.bridge.internal.window;

import java.util.List;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Anchors what a windowed bolt emits to all tuples of its window, unless it names anchors. */
final class WindowCollector extends OutputCollector {
  private @Nullable List<Tuple> window;

  WindowCollector(IOutputCollector delegate) {
    super(delegate);
  }

  void anchorTo(@Nullable List<Tuple> tuples) {
    window = tuples;
  }

  @Override
  public List<Integer> emit(String stream, List<Object> values) {
    return emit(stream, window, values);
  }

  @Override
  public void emitDirect(int task, String stream, List<Object> values) {
    emitDirect(task, stream, window, values);
  }
}

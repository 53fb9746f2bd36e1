package io.evenkeel.bridge.internal.keyed;

import java.util.List;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.FailedException;
import org.apache.storm.topology.ReportedFailedException;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** The user's collector: it anchors to the tuple in hand, if there is one. */
public final class AnchoringCollector extends BasicOutputCollector {
  private final OutputCollector out;
  private @Nullable Tuple input;

  public AnchoringCollector(OutputCollector out) {
    super(out);
    this.out = out;
  }

  @Override
  public void setContext(@Nullable Tuple anchor) {
    input = anchor;
  }

  @Override
  public List<Integer> emit(String stream, List<Object> values) {
    return out.emit(stream, anchors(), values);
  }

  @Override
  public void emitDirect(int task, String stream, List<Object> values) {
    out.emitDirect(task, stream, anchors(), values);
  }

  /** Fails a tuple as Storm's basic bolts do. */
  public void fail(Tuple tuple, FailedException cause) {
    if (cause instanceof ReportedFailedException) {
      out.reportError(cause);
    }
    out.fail(tuple);
  }

  private List<Tuple> anchors() {
    return input == null ? List.of() : List.of(input);
  }
}

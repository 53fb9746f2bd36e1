package io.evenkeel.harness.internal.topology;

import java.io.Serializable;
import java.util.List;

/** Turns one key's final state into results. */
public interface ResultReader<S> extends Serializable {
  List<FeedProtocol.Result> of(Object key, S state);

  static ResultReader<Long> counts() {
    return (key, count) -> List.of(new FeedProtocol.Result(key, count));
  }
}

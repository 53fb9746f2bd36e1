package io.evenkeel.cli.internal.harness;

import java.io.Serializable;
import java.util.List;

/** Turns one key's final state into results. */
public interface Reading<S> extends Serializable {
  List<Exchange.Result> of(Object key, S state);

  static Reading<Long> counts() {
    return (key, count) -> List.of(new Exchange.Result(key, count));
  }
}

package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.engine.EventTrace;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a run's first violation. It is not thrown, since the code under test might catch it. */
public final class ViolationRecorder {
  private final EventTrace trace;
  private @Nullable Violation violation;

  public ViolationRecorder(EventTrace trace) {
    this.trace = trace;
  }

  public void broken(ProtocolPromise promise, String detail) {
    record(new Violation(promise.title(), detail));
  }

  public void thrown(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String place =
        Stream.of(cause.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith("io.evenkeel"))
            .findFirst()
            .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
            .orElse("");
    record(new Violation(Violation.EXCEPTION, cause + place));
  }

  public void record(Violation found) {
    if (violation == null) {
      violation = found;
      trace.note("VIOLATION " + found);
      trace.end();
    }
  }

  public Optional<Violation> violation() {
    return Optional.ofNullable(violation);
  }
}

package io.evenkeel.cli.internal.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apache.storm.hooks.IWorkerHook;
import org.apache.storm.task.WorkerUserContext;
import org.jspecify.annotations.Nullable;

/** Gives each worker its {@link Courier}. */
public final class CourierHook implements IWorkerHook {
  private static final long serialVersionUID = 1;

  private final Exchange.Address address;
  private transient @Nullable Courier courier;

  public CourierHook(Exchange.Address address) {
    this.address = address;
  }

  @Override
  public void start(Map<String, Object> conf, WorkerUserContext context) {
    try {
      courier = Courier.connect(address);
    } catch (IOException e) {
      throw new UncheckedIOException("the command that started this topology is gone", e);
    }
    context.setResource(Courier.RESOURCE, courier);
  }

  @Override
  public void shutdown() {
    if (courier != null) {
      courier.close();
    }
  }
}

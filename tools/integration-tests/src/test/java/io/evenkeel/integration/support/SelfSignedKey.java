package io.evenkeel.integration.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.node.NodeTls;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A fresh self-signed key for 127.0.0.1, and its certificate in PEM. */
public record SelfSignedKey(Path store, Path certificate) {
  public static final String PASSWORD = "store-password";

  public static SelfSignedKey in(Path folder, String name) throws Exception {
    Path store = folder.resolve(name + ".p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(
        List.of("-genkeypair", "-alias", "node", "-keyalg", "EC", "-dname", "CN=" + name));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", PASSWORD));
    command.addAll(List.of("-keystore", store.toString()));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    byte[] encoded =
        KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray())
            .getCertificate("node")
            .getEncoded();
    String pem =
        "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
            .formatted(Base64.getMimeEncoder().encodeToString(encoded));
    return new SelfSignedKey(store, Files.writeString(folder.resolve(name + ".pem"), pem));
  }

  /** For a node that trusts the holders of this key alone. */
  public NodeTls tls() {
    return NodeTls.load(store, PASSWORD.toCharArray(), null);
  }
}

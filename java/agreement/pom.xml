<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.proxmix</groupId>
    <artifactId>proxmix-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>proxmix-agreement</artifactId>
  <description>Random cases, on which the engine must agree with the second evaluator</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Tests find the stand-in CUDA driver here. The gpu profile leaves them the real one. -->
    <cuda.driver.path>${project.basedir}/../engine/target/native/stand-in</cuda.driver.path>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.proxmix</groupId>
      <artifactId>proxmix-engine</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.proxmix</groupId>
      <artifactId>proxmix-reference</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <properties>
            <configurationParameters>junit.jupiter.execution.parallel.enabled = true</configurationParameters>
          </properties>
          <environmentVariables>
            <LD_LIBRARY_PATH>${cuda.driver.path}</LD_LIBRARY_PATH>
            <XDG_CACHE_HOME>${project.build.directory}/cache</XDG_CACHE_HOME>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>gpu</id>
      <properties>
        <cuda.driver.path>${env.LD_LIBRARY_PATH}</cuda.driver.path>
      </properties>
    </profile>
  </profiles>
</project>

flat in vec4 ink;
flat in float halfWidth;
in float across;

out vec4 pixel;

void main() {
  float cover = min(across + 0.5, halfWidth) - max(across - 0.5, -halfWidth);
  pixel = ink * max(cover, 0.0);
}

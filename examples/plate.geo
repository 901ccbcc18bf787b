// The mesh of plate.toml. Make it with: gmsh -2 plate.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.6, 0.5, 0, 0.2};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Physical Curve("pipe") = Curve In BoundingBox{0.39, 0.29, -1, 0.81, 0.71, 1};
Physical Curve("fin") = Curve In BoundingBox{1.99, -0.1, -1, 2.01, 1.1, 1};
Physical Surface("plate") = {3};
Mesh.MeshSizeMax = 0.12;

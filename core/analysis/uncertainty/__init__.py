"""What is planning for uncertainty worth? The paper's study."""
